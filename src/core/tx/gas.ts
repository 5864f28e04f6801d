import { formatEther, toQuantity, type TransactionRequest } from "ethers";
import { RevertError } from "../chain/contract-errors";
import { probe } from "../chain/contracts";
import type { Chain } from "../chain/rpc/connect";
import { NodeRefusal } from "../chain/rpc/transport";

export interface Call {
  to: string;
  data: string;
  /** In wei. */
  value?: bigint;
}

/** EIP-7825. */
export const MAX_GAS = 16_777_216;

/** Simulates a call, or with no `to` a creation, and gives the gas limit that it needs. A refusal is thrown with its cause. */
export async function estimateGas(chain: Chain, from: string, { to, data, value }: Partial<Call>): Promise<number> {
  const { provider, block } = chain;
  const call = { from, to, data, ...(value && { value: toQuantity(value) }) };
  const ask = async (...tag: string[]): Promise<number> =>
    Number(await provider.send("eth_estimateGas", [call, ...tag]));
  try {
    // The node's own choice of block may lag. Some nodes take no other, and only there has time passed on an idle chain.
    return await (block === undefined ? ask() : ask(toQuantity(block))).catch((error: unknown) => {
      if (block !== undefined && (error instanceof RevertError || error instanceof NodeRefusal)) return ask();
      throw error;
    });
  } catch (error) {
    // Some nodes give a revert's data only in answer to a call.
    if (error instanceof RevertError && error.data === "0x") await provider.call({ from, to, data, value });
    // Hardhat searches up to its block's limit, and trips over the cap if a call must be offered more than it uses.
    if (/greater than the cap/.test((error as Error).message)) return searchGas(chain, { from, to, data, value });
    throw error;
  }
}

async function searchGas(chain: Chain, call: TransactionRequest): Promise<number> {
  let [tooLittle, enough] = [0, MAX_GAS];
  while (enough - tooLittle > enough / 16) {
    const gasLimit = Math.floor((tooLittle + enough) / 2);
    const reply = await probe(chain.provider.call({ ...call, gasLimit, blockTag: "pending" }));
    if (reply === undefined) tooLittle = gasLimit;
    else enough = gasLimit;
  }
  return enough;
}

/** State can change between the estimate and the block. Unused gas is not charged. */
export function gasLimitFor(estimate: number, least = 0): number {
  const wanted = Math.max(Math.ceil(estimate * 1.2), least);
  // A node estimates more than the cap only where new state is outside it, as under the Amsterdam fork.
  return estimate > MAX_GAS ? wanted : Math.min(wanted, MAX_GAS);
}

/** To three digits. Round a balance down, and what is needed up, so that whoever sends that much has enough. */
export function formatEth(wei: bigint, rounding: "down" | "nearest" | "up" = "nearest"): string {
  const unit = 10n ** BigInt(Math.max(String(wei).length - 3, 0));
  const extra = { down: 0n, nearest: unit / 2n, up: unit - 1n }[rounding];
  return `${formatEther(((wei + extra) / unit) * unit)} ETH`;
}
