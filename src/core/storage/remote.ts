import { type Block, type BlockSource, type BlockStore, checkBlock } from "../ipfs/blocks";
import { readCar } from "../ipfs/car";
import type { Cid } from "../ipfs/cid";
import { LIMITS } from "../ipfs/limits";
import { SitemintError } from "../errors";
import { type Endpoint, EndpointError, type EndpointRequest } from "./endpoint";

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
  const read = (): Promise<Uint8Array | undefined> =>
    endpoint.read({ ...request, ...SEARCHING }, LIMITS.blockBytes).catch((error: unknown) => {
      if (isAbsent(error)) return undefined;
      throw error;
    });
  const bytes = await endpoint.retrying(read, request.signal);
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

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof EndpointError && statuses.includes(error.outcome.status ?? 0);
}

export interface FallbackOptions {
  /** Asked first, in order. */
  local: BlockSource[];
  remotes: Remote[];
  /** Asked after the local sources, and given every block that is fetched. */
  cache?: BlockStore;
}

/** A source that asks each place in turn. One that fails is passed over, and reported only if none has the block. */
export function withRemotes({ local, remotes, cache }: FallbackOptions): BlockSource {
  const near = cache ? [...local, cache] : local;
  // The remote that answered last is asked first, so that one that is down does not cost a time-out for every block.
  let far: BlockSource[] = remotes;
  return {
    async get(cid) {
      const failures: SitemintError[] = [];
      for (const source of [...near, ...far]) {
        const bytes = await source.get(cid).catch((error: unknown) => {
          if (!(error instanceof SitemintError)) throw error;
          failures.push(error);
        });
        if (!bytes) continue;
        if (far.includes(source)) {
          far = [source, ...far.filter((other) => other !== source)];
          await cache?.put(cid, bytes);
        }
        return bytes;
      }
      if (failures.length > 0) throw allFailed(failures);
      return undefined;
    },
  };
}

/** One error that tells of every failure, with the kind, code and remedy of the first. */
export function allFailed(failures: SitemintError[]): SitemintError {
  const [first = new SitemintError("input", "NoRemote", "No node or gateway was given to fetch from.")] = failures;
  if (failures.length <= 1) return first;
  const message = failures.map((failure) => failure.message).join(" ");
  return new SitemintError(first.kind, first.code, message, { remedy: first.remedy, cause: first });
}
