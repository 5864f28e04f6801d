import { toQuantity } from "ethers";
import { RevertError } from "../../src/core/chain/contract-errors";
import { probe, TolerantInterface } from "../../src/core/chain/contracts";
import { resolveAccount } from "../../src/core/chain/ens/resolve";
import { type BlockHeader, headNumber, latestBlock } from "../../src/core/chain/rpc/blocks";
import { type Chain, connect } from "../../src/core/chain/rpc/connect";
import { SitemintError } from "../../src/core/errors";
import { requireCurrent } from "../../src/core/execute/context";
import { type Call, estimateGas } from "../../src/core/tx/gas";
import { isHttpUrl } from "../variables";
import type { DeployTarget } from "./target";

// The library's first delay between retries, which then doubles.
const FIRST_RETRY_MS = 250;

/** The reads that a deployment makes. Every failure is a `SitemintError` that shows nothing secret. */
export class Node {
  private constructor(public chain: Chain) {}

  /** A node that is down from the start fails at once. One that drops out later gets `outageMs` to come back. */
  static async connect(target: DeployTarget, outageMs: number): Promise<Node> {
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
    const attempts = 1 + Math.max(1, Math.ceil(Math.log2(outageMs / FIRST_RETRY_MS)));
    const node = new Node(await connect({ rpcUrl: endpoint, attempts }));
    await node.pinLatestBlock();
    return node;
  }

  /**
   * Fixes reads to the newest block that is known to exist, since behind a load balancer "latest" may be older than
   * our own last transaction. A local chain has no such lag, and its state is also set between blocks.
   */
  async pinLatestBlock(least = 0): Promise<void> {
    const { chain } = this;
    if (chain.local) return;
    const [head, { number }] = await Promise.all([headNumber(chain), latestBlock(chain)]);
    this.chain = { ...chain, block: Math.max(least, head, number) };
  }

  /** Throws if the node has stopped following the chain, and so cannot say that there is nothing to do. */
  async requireCurrent(): Promise<void> {
    await requireCurrent({ chain: this.chain, time: (await this.latestBlock()).timestamp });
  }

  /** The block that reads are made at. */
  get tag(): string {
    return this.chain.block === undefined ? "latest" : toQuantity(this.chain.block);
  }

  request<T>(method: string, params: unknown[] = []): Promise<T> {
    return this.chain.provider.send(method, params);
  }

  code(address: string): Promise<string> {
    return this.request("eth_getCode", [address, this.tag]);
  }

  /** An EIP-7702 account has code too, but one key still controls it. */
  async isContract(address: string): Promise<boolean> {
    return !/^0x($|ef0100)/.test(await this.code(address));
  }

  async balance(address: string): Promise<bigint> {
    return BigInt(await this.request<string>("eth_getBalance", [address, this.tag]));
  }

  /** The address of an account that was given as an address or an ENS name. */
  resolveAccount(account: string): Promise<string> {
    return resolveAccount({ chain: this.chain, account });
  }

  latestBlock(): Promise<BlockHeader> {
    return latestBlock(this.chain);
  }

  /** Calls the view function that `fragment` declares. One return value comes bare, several as a tuple. */
  async read<T>(to: string, fragment: string | object, args: unknown[] = []): Promise<T> {
    const contract = new TolerantInterface([fragment]);
    const name = contract.fragments[0]?.format("sighash") ?? "";
    const reply = await this.request<string>("eth_call", [
      { to, data: contract.encodeFunctionData(name, args) },
      this.tag,
    ]);
    const values = contract.decodeFunctionResult(name, reply);
    return (values.length === 1 ? values[0] : values) as T;
  }

  /** The gas that a transaction needs. If it would revert, this throws an error that names it and the reason. */
  async simulate({ summary, from, to, data }: Partial<Call> & { summary: string; from: string }): Promise<number> {
    try {
      return await estimateGas(this.chain, from, { to, data });
    } catch (error) {
      if (!(error instanceof RevertError)) throw error;
      const message = `${summary}: this would fail. ${error.message}`;
      throw new SitemintError("refused", error.code, message, { remedy: error.remedy });
    }
  }

  /** As `read`, of a contract that may lack the function. Undefined if it does. */
  probe<T>(to: string, fragment: string, args: unknown[] = []): Promise<T | undefined> {
    return probe(this.read<T>(to, fragment, args));
  }
}
