import type { JsonRpcApiProvider } from "ethers";
import { SitemintError } from "../../errors";
import type { Chain } from "./connect";
import { unlessRefused } from "./transport";

export type BlockTag = number | "latest" | "pending";

export interface BlockHeader {
  number: number;
  hash: string;
  parentHash: string;
  /** In Unix seconds. */
  timestamp: number;
  /** Undefined on a chain without EIP-1559. */
  baseFee: bigint | undefined;
}

/** The last transaction that this process saw mined through each connection. */
const lastWrites = new WeakMap<JsonRpcApiProvider, { hash: string; blockNumber: number }>();
/** The calls that were made through each chain that `fixedAt` gave. They end with the operation that holds it. */
const calls = new WeakMap<Chain, Map<string, Promise<string>>>();

/** The same chain or site with its reads fixed to one block, so that they agree with each other. */
export async function atBlock<Target extends { chain: Chain }>(target: Target, block?: number): Promise<Target> {
  const { chain } = target;
  return { ...target, chain: fixedAt(chain, block ?? chain.block ?? (await headNumber(chain))) };
}

export function fixedAt(chain: Chain, block: number): Chain {
  if (chain.block === block && calls.has(chain)) return chain;
  const fixed = { ...chain, block };
  calls.set(fixed, new Map());
  return fixed;
}

/** Makes a call at the chain's block. At a fixed block each is sent once, so asking early saves a later round trip. */
export function callAt(
  chain: Chain,
  call: { to: string; data: string; from?: string; value?: bigint },
): Promise<string> {
  const { to, data, from, value } = call;
  const [made, key] = [calls.get(chain), `${to} ${data} ${from} ${value}`];
  const known = made?.get(key);
  if (known) return known;
  const reply = chain.provider.call({ to, data, from, value, blockTag: chain.block });
  made?.set(key, reply);
  reply.catch((error: unknown) => error instanceof SitemintError && error.kind === "network" && made?.delete(key));
  return reply;
}

export function toBlockTag(tag: BlockTag): string {
  return typeof tag === "number" ? `0x${tag.toString(16)}` : tag;
}

/** Undefined if the node has no such block. */
export async function readBlock(chain: Chain, tag: BlockTag): Promise<BlockHeader | undefined> {
  const block = await chain.provider.send("eth_getBlockByNumber", [toBlockTag(tag), false]);
  if (!block) return undefined;
  const baseFee = /^0x[0-9a-f]+$/i.test(block.baseFeePerGas) ? BigInt(block.baseFeePerGas) : undefined;
  const { hash, parentHash } = block;
  return { number: Number(block.number), hash, parentHash, timestamp: Number(block.timestamp), baseFee };
}

export async function latestBlock(chain: Chain): Promise<BlockHeader> {
  const block = await readBlock(chain, "latest");
  if (block && Number.isSafeInteger(block.number)) return block;
  throw new SitemintError("network", "NodeFailed", `The node at ${chain.endpoint} gave no latest block.`);
}

/** The newest block that the node is known to have. Behind a load balancer, one answer may lag another. */
export async function headNumber(chain: Chain): Promise<number> {
  const { provider } = chain;
  const head = await provider.getBlockNumber();
  const written = lastWrites.get(provider);
  if (!written || written.blockNumber <= head) return head;
  // Either this answer lags, or a reorganisation has taken the block away.
  const receipt = await provider.send("eth_getTransactionReceipt", [written.hash]);
  return Math.max(head, Number(receipt?.blockNumber ?? 0));
}

/** Later reads through this connection are at or past the transaction's block. */
export function noteWrite({ provider }: Chain, { hash, blockNumber }: { hash: string; blockNumber: number }): void {
  lastWrites.set(provider, { hash, blockNumber });
}

/** In Unix seconds. A local chain mines no block while idle, so its latest may be long past. */
export async function chainTime(chain: Chain): Promise<number> {
  const next = chain.local ? await unlessRefused(readBlock(chain, "pending")) : undefined;
  return (next ?? (await latestBlock(chain))).timestamp;
}

/** Whether the node is anvil or Hardhat, whichever chain it imitates. Many providers do not say what they are. */
export async function isDevelopmentNode({ provider }: Chain): Promise<boolean> {
  return /^(anvil|hardhat)/i.test(await provider.send("web3_clientVersion", []).catch(() => ""));
}
