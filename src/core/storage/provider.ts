import { SitemintError } from "../errors";
import { type Endpoint, EndpointError, type EndpointOptions } from "../http/endpoint";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { decodeCid } from "../ipfs/cid-input";
import { backoffMs } from "../retry";
import type { Remote } from "./remote";

/** A node or service that keeps builds. Its word is never taken as proof that a build can be fetched. */
export interface Provider {
  /** Its origin, which holds no credentials. */
  readonly name: string;
  /** What it is sent: the blocks that it lacks, a whole CAR, or only a CID, for which it then searches IPFS. */
  readonly takes: "blocks" | "car" | "cid";
  /** Returns once it says that it keeps the build. With no receipt, all of the build is to be fetched back. */
  store(options: StoreOptions): Promise<Receipt | undefined>;
  /** Whether it says that it keeps the build. Undefined if it cannot be asked. */
  holds(root: Cid, signal?: AbortSignal): Promise<boolean | undefined>;
  /** False if it had nothing to remove. */
  remove(root: Cid, signal?: AbortSignal): Promise<boolean>;
  /** How to fetch from it, if its own interface gives blocks. */
  readonly remote?: Remote;
  /** The multiaddrs at which a pinning service can fetch from it. */
  addresses?(): Promise<string[]>;
  /** Its token and address, which no build may hold. */
  secrets?(): string[];
}

export interface StoreOptions {
  source: BlockSource;
  root: Cid;
  /** What the service's own lists call it. */
  name?: string;
  /** A build that was checked before, such as the live one. The blocks that it shares need not be fetched back. */
  base?: Cid;
  /** Send every block, whatever it says that it has. */
  force?: boolean;
  /** Multiaddrs of nodes that have the build. */
  origins?: string[];
  signal?: AbortSignal;
  /** The bytes of the CAR that have been sent. They drop when a try fails. */
  onProgress?(progress: { bytes: number; total: number }): void;
}

/** What a provider gives when it was sent only what it lacked, and has confirmed that it holds the whole tree. */
export interface Receipt {
  /** The blocks that are new or were sent. */
  fetchBack: Cid[] | "all";
}

export interface ProviderOptions extends EndpointOptions {
  /** The first wait between two requests for the state of a pin. It doubles, up to ten times that. Half a second unless set. */
  pollMs?: number;
  /** How long a pin may take: unless set, 10 minutes for a pinning service, and after an upload 2 and more by its size. */
  waitMs?: number;
}

interface PinWait extends Pick<ProviderOptions, "pollMs" | "waitMs"> {
  root: Cid;
  /** The size of what was uploaded. */
  bytes?: number;
  /** Why a pin may never be done. */
  remedy: string;
  signal?: AbortSignal;
}

/** Polls the state of a pin until it is `pinned`. */
export async function untilPinned(endpoint: Endpoint, wait: PinWait, readState: () => Promise<string>): Promise<void> {
  const { root, bytes = 0, pollMs = 500, waitMs = 120_000 + Math.floor(bytes / 1e6) * 1000, signal } = wait;
  const deadline = performance.now() + waitMs;
  for (let waits = 0, state; (state = await readState()) !== "pinned"; waits++) {
    if (performance.now() >= deadline) {
      const message = `${endpoint.subject} still has ${root} as ${state} after ${waitMs / 1000} s.`;
      throw new EndpointError("EndpointTimeout", message, wait.remedy);
    }
    await endpoint.pause(backoffMs(waits, pollMs, 10 * pollMs), signal);
  }
}

/** Refuses an answer that names other content, or none. A CID may come back in another spelling. */
export function checkCid(endpoint: Endpoint, root: Cid, given: unknown): void {
  if (typeof given !== "string" || given === "") throw endpoint.unexpected("no CID for the build");
  if (decodeCid(given) === root) return;
  const message = `${endpoint.subject} took the build as ${endpoint.clean(given)} and not ${root}.`;
  throw new SitemintError("mismatch", "WrongCid", message);
}

export function pinFailed(endpoint: Endpoint, root: Cid, reason: unknown, remedy: string): EndpointError {
  const said = reason ? `: ${endpoint.clean(String(reason))}` : "";
  return new EndpointError("PinFailed", `${endpoint.subject} could not pin ${root}${said}.`, remedy);
}
