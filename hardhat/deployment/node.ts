import { connect, type Chain } from "../../src/core/chain/rpc/connect";
import { probe, TolerantInterface } from "../../src/core/chain/contracts";
import { SitemintError } from "../../src/core/errors";
import { isHttpUrl } from "../variables";
import type { Target } from "./target";

// The library doubles its pause between attempts, starting from this.
const FIRST_RETRY_MS = 250;

export interface Block {
  number: number;
  timestamp: bigint;
  baseFee: bigint;
}

/** The reads that a deployment makes. Every failure is a `SitemintError` that shows nothing secret. */
export class Node {
  private constructor(readonly chain: Chain) {}

  /** A node that is down from the start fails at once. One that drops out later gets `patienceMs` to come back. */
  static async reach(target: Target, patienceMs: number): Promise<Node> {
    const { network, endpoint, chainId } = target;
    const remedy = `Set ${network.toUpperCase()}_RPC_URL to the URL of a ${network} node.`;
    if (!endpoint) throw new SitemintError("network", "InvalidRpcUrl", `There is no URL for ${network}.`, { remedy });
    if (typeof endpoint !== "string") return new Node(await connect({ provider: endpoint }));
    // The library would fill in a missing scheme, but hardhat-deploy asks the node too.
    if (!isHttpUrl(endpoint)) {
      const message = `The URL for ${network} does not start with http:// or https://.`;
      throw new SitemintError("network", "InvalidRpcUrl", message, { remedy });
    }

    const found = await connect({ rpcUrl: endpoint }).catch((error: unknown) => {
      if (!(error instanceof SitemintError)) throw error;
      throw new SitemintError("network", error.code, error.message, { remedy });
    });
    if (found.chainId !== chainId) {
      const message = `The node at ${found.endpoint} is on chain ${found.chainId}, and ${network} is chain ${chainId}.`;
      throw new SitemintError("network", "WrongChain", message, { remedy });
    }
    const attempts = 1 + Math.max(1, Math.ceil(Math.log2(patienceMs / FIRST_RETRY_MS)));
    return new Node(await connect({ rpcUrl: endpoint, attempts }));
  }

  request<T>(method: string, params: unknown[] = []): Promise<T> {
    return this.chain.provider.send(method, params);
  }

  code(address: string): Promise<string> {
    return this.request("eth_getCode", [address, "latest"]);
  }

  /** An EIP-7702 account has code too, but one key still controls it. */
  async isContract(address: string): Promise<boolean> {
    return !/^0x($|ef0100)/.test(await this.code(address));
  }

  async balance(address: string): Promise<bigint> {
    return BigInt(await this.request<string>("eth_getBalance", [address, "latest"]));
  }

  async nonce(address: string, block: "latest" | "pending" = "latest"): Promise<number> {
    return Number(await this.request<string>("eth_getTransactionCount", [address, block]));
  }

  async latestBlock(): Promise<Block> {
    const block = await this.request<Record<string, string>>("eth_getBlockByNumber", ["latest", false]);
    const { number, timestamp = 0, baseFeePerGas = 0 } = block;
    return { number: Number(number), timestamp: BigInt(timestamp), baseFee: BigInt(baseFeePerGas) };
  }

  /** Calls the view function that `fragment` declares. One return value comes bare, several as a tuple. */
  async read<T>(to: string, fragment: string | object, args: unknown[] = []): Promise<T> {
    const contract = new TolerantInterface([fragment]);
    const name = contract.fragments[0]?.format("sighash") ?? "";
    const reply = await this.request<string>("eth_call", [
      { to, data: contract.encodeFunctionData(name, args) },
      "latest",
    ]);
    const values = contract.decodeFunctionResult(name, reply);
    return (values.length === 1 ? values[0] : values) as T;
  }

  /** As `read`, of a contract that may lack the function. Undefined if it does. */
  probe<T>(to: string, fragment: string, args: unknown[] = []): Promise<T | undefined> {
    return probe(this.read<T>(to, fragment, args));
  }
}

/** Whether the node answered with an error of its own, as opposed to a revert or silence. */
export function isNodeRefusal(error: unknown): error is SitemintError {
  return error instanceof SitemintError && error.code === "NodeFailed";
}
