import { concat } from "ethers";
import { network } from "hardhat";
import { signRequest } from "../../support/forwarding";
import { callData } from "../../support/scene";
import { type Caller, wallets } from "./cast";
import type { Row } from "./table";

export interface Route {
  name: string;
  /** The call as the row's contract receives it. */
  call: { from: string; to: string; data: string };
  /** For a forwarded route, the transaction with which a relayer brings that call about. */
  relay?: { from: string; to: string; data: string };
}

/** Every way to make a row's call. The factory, the beacon and the name writer take direct calls only. */
export async function routesOf(cast: any, row: Row, caller: Caller, nonce?: bigint): Promise<Route[]> {
  const { forwarder, admin: relayer } = cast;
  const contract = cast[row.contract];
  const [from, to] = [wallets[caller].address, contract.target];
  const alone = callData(contract, row.name, ...(typeof row.args === "function" ? row.args(cast) : row.args));
  const direct = (name: string, data: string) => ({ name, call: { from, to, data } });
  if (!contract.interface.hasFunction("multicall")) return [direct("direct", alone)];

  const batch = callData(contract, "multicall", [alone]);
  const forwarded = async (name: string, data: string) => {
    const request = await signRequest(forwarder, wallets[caller], { to, data, nonce });
    return {
      name,
      call: { from: forwarder.target, to, data: concat([data, from]) },
      relay: { from: relayer.address, to: forwarder.target, data: callData(forwarder, "execute", request) },
    };
  };
  return [
    direct("direct", alone),
    direct("batched", batch),
    await forwarded("forwarded", alone),
    await forwarded("forwarded in a batch", batch),
  ];
}

/** What a call would revert with, or undefined if it would succeed. */
export async function refusalOf(call: object): Promise<string | undefined> {
  try {
    await network.provider.send("eth_call", [call, "latest"]);
    return undefined;
  } catch (error: any) {
    if (typeof error.data !== "string") throw error;
    return error.data;
  }
}
