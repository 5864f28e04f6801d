import { JsonRpcApiProvider, Network } from "ethers";
import { SitemintError } from "../../errors";
import { explainDecline, explainRevert, findRevertData } from "../contract-errors";
import { type HttpOptions, httpTransport } from "./http-transport";
import { type Eip1193Provider, NodeRefusal, providerTransport, type RpcFailure, type Transport } from "./transport";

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
const GIVES_HEX = /^eth_(call|estimateGas|chainId|blockNumber|getCode|getBalance|getTransactionCount|gasPrice)$/;

/**
 * Asks the node which chain it is on, and fails if it does not say.
 * @example
 * ```ts
 * import { connect } from "sitemint/core";
 *
 * const { chainId } = await connect({ rpcUrl: "http://127.0.0.1:8545" });
 * ```
 */
export async function connect(options: ConnectOptions): Promise<Chain> {
  return connectTo("provider" in options ? providerTransport(options.provider) : httpTransport(options));
}

/**
 * With the number of the newest block, which costs no round trip of its own.
 * @param call Made in that same round trip. `reply` is undefined if it fails.
 */
export async function connectAtHead(
  options: HttpOptions,
  call?: { data: string },
): Promise<{ chain: Chain; head: number; reply?: string }> {
  const transport = httpTransport(options);
  const [chain, head, reply] = await Promise.all([
    connectTo(transport),
    request(transport, "eth_blockNumber", []),
    call && request(transport, "eth_call", [call, "latest"]).catch(() => undefined),
  ]);
  return { chain, head: Number(head), reply: reply as string | undefined };
}

async function connectTo(transport: Transport): Promise<Chain> {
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
    throw new Error("The transport makes the batches.");
  }
}

async function request(transport: Transport, method: string, params: unknown): Promise<unknown> {
  const reply = await transport.request(method, params);
  if ("error" in reply) throw explainFailure(transport, method, reply.error, reply.repeated);
  if (GIVES_HEX.test(method) && !/^0x[0-9a-f]*$/i.test(String(reply.result))) {
    throw nodeFailed(transport, `gave a malformed answer to ${method}`);
  }
  return reply.result;
}

function explainFailure(transport: Transport, method: string, error: RpcFailure, repeated?: boolean): SitemintError {
  const data = findRevertData(error);
  const words = String(error.message ?? "no reason given");
  // A development node also runs a transaction as it takes it.
  const executed = EXECUTES.includes(method)
    ? data !== undefined || EXECUTION_FAILED.test(words)
    : /revert/i.test(words);
  if (executed) return explainRevert(data ?? "0x");
  const message = `The node at ${transport.name} refused ${method}: ${transport.clean(words)}.`;
  return explainDecline(error) ?? new NodeRefusal(message, repeated);
}

function nodeFailed({ name }: Transport, problem: string): SitemintError {
  return new SitemintError("network", "NodeFailed", `The node at ${name} ${problem}.`);
}
