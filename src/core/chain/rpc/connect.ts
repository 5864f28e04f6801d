import { JsonRpcApiProvider, Network } from "ethers";
import { SitemintError } from "../../errors";
import { explainRevert, findRevertData } from "../contract-errors";
import {
  type Eip1193Provider,
  type HttpOptions,
  httpTransport,
  providerTransport,
  type RpcFailure,
  type Transport,
} from "./transport";

export type ConnectOptions = HttpOptions | { provider: Eip1193Provider };

export interface Chain {
  /** It caches nothing, follows no CCIP-Read, prints nothing, and fails with a `SitemintError`. */
  readonly provider: JsonRpcApiProvider;
  readonly chainId: number;
  /** Whether it is a development chain, which nobody else can visit. */
  readonly local: boolean;
  /** The node, in a form that is safe to print. */
  readonly endpoint: string;
  /** The block that reads are made at. The latest, if not set. */
  readonly block?: number;
  /** Ends the requests that are under way. An idle connection does not keep the process alive. */
  close(): void;
}

const LOCAL_CHAIN_IDS = [1337, 31337];
const EXECUTES = ["eth_call", "eth_estimateGas"];
const EXECUTION_FAILED = /revert|invalid opcode|invalidfe|out ?of ?gas|gas required exceeds|VM (exception|execution)/i;
/** Methods whose result is hex. A reply of another shape would otherwise surface as a fault deep inside ethers. */
const GIVES_HEX = /^eth_(call|estimateGas|chainId|blockNumber|getCode|getBalance|getTransactionCount)$/;

/** Asks the node which chain it is on, and fails if it does not say. */
export async function connect(options: ConnectOptions): Promise<Chain> {
  const transport = "provider" in options ? providerTransport(options.provider) : httpTransport(options);
  const chainId = Number(await request(transport, "eth_chainId", []));
  if (!Number.isSafeInteger(chainId)) throw nodeFailed(transport, "gave no valid chain id");
  return {
    provider: new Provider(transport, chainId),
    chainId,
    local: LOCAL_CHAIN_IDS.includes(chainId),
    endpoint: transport.name,
    close: () => transport.close(),
  };
}

/** The same chain or site with its reads fixed to one block, so that they agree with each other. */
export async function atBlock<Target extends { chain: Chain }>(target: Target, block?: number): Promise<Target> {
  const { chain } = target;
  return { ...target, chain: { ...chain, block: block ?? chain.block ?? (await chain.provider.getBlockNumber()) } };
}

/** In Unix seconds. A local chain mines no block while idle, so its latest may be long past. */
export async function chainTime(chain: Chain): Promise<number> {
  const block = await chain.provider.send("eth_getBlockByNumber", [chain.local ? "pending" : "latest", false]);
  return Number(block?.timestamp ?? Math.floor(Date.now() / 1000));
}

class Provider extends JsonRpcApiProvider {
  // Private at run time too, so that logging a chain shows nothing of its URL.
  readonly #transport: Transport;

  constructor(transport: Transport, chainId: number) {
    // Not `Network.from`, which for some chains takes fees from a web service.
    const network = new Network("unknown", chainId);
    super(network, { staticNetwork: network, cacheTimeout: -1, polling: true });
    this.#transport = transport;
    this.disableCcipRead = true;
  }

  override send(method: string, params: unknown): Promise<unknown> {
    return request(this.#transport, method, params);
  }

  _send(): never {
    throw new Error("Requests are not batched.");
  }
}

async function request(transport: Transport, method: string, params: unknown): Promise<unknown> {
  const reply = await transport.request(method, params);
  if ("error" in reply) throw explainFailure(transport, method, reply.error);
  if (GIVES_HEX.test(method) && !/^0x[0-9a-f]*$/i.test(String(reply.result))) {
    throw nodeFailed(transport, `gave a malformed answer to ${method}`);
  }
  return reply.result;
}

function explainFailure(transport: Transport, method: string, error: RpcFailure): SitemintError {
  const data = findRevertData(error);
  const words = String(error.message ?? "no reason given");
  // A development node also runs a transaction as it takes it.
  const executed = EXECUTES.includes(method)
    ? data !== undefined || EXECUTION_FAILED.test(words)
    : /revert/i.test(words);
  return executed ? explainRevert(data ?? "0x") : nodeFailed(transport, `refused ${method}: ${transport.clean(words)}`);
}

function nodeFailed({ name }: Transport, problem: string): SitemintError {
  return new SitemintError("network", "NodeFailed", `The node at ${name} ${problem}.`, {
    remedy: "Try again, or use another node.",
  });
}
