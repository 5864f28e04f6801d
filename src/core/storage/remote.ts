import { SitemintError } from "../errors";
import type { Endpoint, EndpointRequest } from "../http/endpoint";
import { type Block, type BlockSource, type BlockStore, checkBlock } from "../ipfs/blocks";
import { readCar } from "../ipfs/car";
import type { Cid } from "../ipfs/cid";
import { LIMITS } from "../ipfs/limits";
import { sleep } from "../retry";

/** A node or gateway from which content can be fetched. Nothing that it sends is trusted. */
export interface Remote extends BlockSource {
  /** Its origin, which holds no credentials. */
  readonly name: string;
  get(cid: Cid, signal?: AbortSignal): Promise<Uint8Array | undefined>;
  /** What it sends as the CAR of a build: checked blocks, but in any order, repeated, unrelated or too few. */
  blocksOf(root: Cid, signal?: AbortSignal): AsyncGenerator<Block>;
  /** Its token and address, which no build may hold. */
  secrets?(): string[];
}

type BlockGetter = Pick<Remote, "get">;
type BlockReply = { remote: BlockGetter; bytes: Uint8Array | undefined };

/** How long a remote may take over a block before the next is asked as well. */
const FAILOVER_MS = 2000;
/** Enough to hide a distant server's delay, and few enough for a hosted service's rate limit. */
const CONCURRENT_REQUESTS = 8;

/** A node that lacks a block does not say so: it looks for it on the network, for as long as it is left to. */
const SEARCHING = {
  timeoutRemedy:
    "It may be searching for content that nobody serves. Check that a reachable node has it, and try again.",
};

/** @param isAbsent Tells the error by which this endpoint says that it lacks the block. */
export async function fetchBlock(
  endpoint: Endpoint,
  cid: Cid,
  request: EndpointRequest,
  isAbsent: (error: unknown) => boolean,
): Promise<Uint8Array | undefined> {
  const read = (): Promise<Uint8Array> => endpoint.read({ ...request, ...SEARCHING }, LIMITS.blockBytes);
  const bytes = await endpoint.find(read, isAbsent, request.signal);
  if (bytes) checkBlock({ cid, bytes }, endpoint.subject);
  return bytes;
}

/** A stream that breaks is asked for again from its start. */
export async function* fetchCar(endpoint: Endpoint, request: EndpointRequest): AsyncGenerator<Block> {
  for (let attempt = 1; ; attempt++) {
    try {
      return yield* readCar(endpoint.stream({ ...request, ...SEARCHING }), `The CAR from ${endpoint.name}`);
    } catch (error) {
      await endpoint.waitToRetry(error, attempt, request.signal);
    }
  }
}

export function blockMissing({ name }: Remote, cid: Cid): SitemintError {
  return new SitemintError("network", "BlockMissing", `${name} does not have block ${cid}.`, {
    remedy: "Upload or pin the build there, or use an endpoint that has it.",
  });
}

export interface FallbackOptions {
  /** Asked first, in order. */
  local: BlockSource[];
  remotes: Remote[];
  /** Asked after the local sources, and given every block that is fetched. */
  cache?: BlockStore;
}

/** Reads local sources, and then remotes. One that fails is passed over, and reported only if none has the block. */
export function withRemotes({ local, remotes, cache }: FallbackOptions): BlockSource {
  const fetchRemote = failover(remotes);
  return {
    async get(cid) {
      const failures: SitemintError[] = [];
      for (const source of cache ? [...local, cache] : local) {
        const bytes = await source.get(cid).catch(collectInto(failures));
        if (bytes) return bytes;
      }
      const bytes = await fetchRemote(cid, failures);
      if (bytes) await cache?.put(cid, bytes);
      return bytes;
    },
  };
}

/**
 * Gives a function that asks remotes for a block in turn, starting with the one that answered last. The next is asked as
 * soon as one fails, lacks the block or is slow, and the first to give the block wins.
 */
export function failover(
  remotes: BlockGetter[],
): (cid: Cid, failures?: SitemintError[]) => Promise<Uint8Array | undefined> {
  let order = remotes;
  return async (cid, failures = []) => {
    const stop = new AbortController();
    const unasked = [...order];
    const pending = new Map<BlockGetter, Promise<BlockReply>>();
    const ask = async (remote: BlockGetter): Promise<BlockReply> => ({
      remote,
      bytes: await remote.get(cid, stop.signal).catch(collectInto(failures)),
    });
    try {
      while (unasked.length + pending.size > 0) {
        const next = unasked.shift();
        if (next) pending.set(next, ask(next));
        const overdue = unasked.length > 0 ? [sleep(FAILOVER_MS, stop.signal)] : [];
        const { remote, bytes } = (await Promise.race([...pending.values(), ...overdue])) ?? {};
        if (remote) pending.delete(remote);
        if (!remote || !bytes) continue;
        order = [remote, ...order.filter((other) => other !== remote)];
        return bytes;
      }
    } finally {
      stop.abort("The block is no longer needed.");
    }
    if (failures.length > 0) throw allFailed(failures);
    return undefined;
  };
}

/** For `catch`: keeps an expected failure, and throws any other. */
export function collectInto(failures: SitemintError[]): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof SitemintError)) throw error;
    failures.push(error);
  };
}

/** One error that tells of every failure, with the kind, code and remedy of the first. */
export function allFailed(failures: SitemintError[]): SitemintError {
  const [first = new SitemintError("input", "NoRemote", "No node or gateway was given to fetch from.")] = failures;
  if (failures.length <= 1) return first;
  const message = failures.map((failure) => failure.message).join(" ");
  return new SitemintError(first.kind, first.code, message, { remedy: first.remedy, cause: first });
}

/** Gives `work`'s results in the order of the items, with a few under way ahead of the one that is awaited. */
export async function* mapConcurrently<T, Result>(
  items: Iterable<T>,
  work: (item: T) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  for (const item of items) {
    const result = work(item);
    // Its failure is thrown in its turn, or never if the caller stops first.
    result.catch(() => undefined);
    if (running.push(result) === CONCURRENT_REQUESTS) yield await (running.shift() as Promise<Result>);
  }
  for (const result of running) yield await result;
}
