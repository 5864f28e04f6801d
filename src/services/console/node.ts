import { findRevertData } from "../../core/chain/contract-errors";
import type { Transport } from "../../core/chain/rpc/transport";
import { asObject } from "../../core/http/replies";
import type { DemoAccount } from "./files";

/** The node may hold keys or have an admin API, so the page gets only what reads. */
const READS = new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_chainId",
  "eth_estimateGas",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_getTransactionByHash",
  "eth_getTransactionBySenderAndNonce",
  "eth_getTransactionCount",
  "eth_getTransactionReceipt",
  "eth_maxPriorityFeePerGas",
  "eth_simulateV1",
  "web3_clientVersion",
]);
const NO_SUCH_METHOD = -32601;

/** Passes one JSON-RPC call to the node. An error comes back with nothing of the node's URL in it. */
export async function askNode(node: Transport, call: unknown, demoAccounts: DemoAccount[]): Promise<object> {
  const { id = null, method, params = [] } = asObject(call) ?? {};
  const answer = (part: object): object => ({ jsonrpc: "2.0", id, ...part });
  const signer = String(signerOf(method, params)).toLowerCase();
  if (!READS.has(method as string) && !demoAccounts.some(({ address }) => address.toLowerCase() === signer)) {
    return answer({ error: { code: NO_SUCH_METHOD, message: "The console only reads" } });
  }
  const reply = await node.request(method as string, params);
  if ("result" in reply) return answer(reply);
  const { code, message } = reply.error;
  return answer({ error: { code: Number(code), message: node.clean(message), data: findRevertData(reply.error) } });
}

function signerOf(method: unknown, params: unknown): unknown {
  const [first] = Array.isArray(params) ? params : [];
  if (method === "eth_sendTransaction") return asObject(first)?.from;
  return method === "eth_signTypedData_v4" ? first : undefined;
}
