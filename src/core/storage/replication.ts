import { SitemintError, type Warning } from "../errors";
import type { Progress } from "../execute/types";
import { ignoreUnclearReply } from "../http/endpoint";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import type { BuildSummary } from "../ipfs/verify";
import { retry } from "../retry";
import { fetchBlocks, verifyRemote } from "./fetch";
import type { Receipt } from "./provider";
import { allFailed, type Remote } from "./remote";
import { type Backend, backendsOf, isGateway, providersOf, type Sources, takesUploads } from "./storage";

export interface CopyOptions {
  /** What is fetched back from an endpoint that can be asked which blocks it has. `changed` unless given. */
  fetchBack?: "changed" | "all";
  /** Go on if this many providers hold the build, and warn of the rest. Unless given, all must. */
  minCopies?: number;
}

export interface CopyJob extends CopyOptions {
  storage: Sources;
  /** Has the whole build, if any provider takes uploads. */
  source: BlockSource;
  root: Cid;
  /** What the services' own lists call it. */
  name?: string;
  /** A build that was checked before, whose blocks are not new. */
  base?: Cid;
  /** The first wait for a gateway to find what was just uploaded. It doubles five times. A second unless set. */
  settleMs?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** The state of the build at one provider or gateway. */
export interface Replica {
  readonly backend: Backend;
  failure?: SitemintError;
  /** Whether it was sent every block, whatever it had. */
  sentAll?: boolean;
  receipt?: Receipt;
  /** Whether the build came back from it. */
  verified?: boolean;
}

type Amount = { bytes: number; total?: number };

const SETTLE_ATTEMPTS = 6;

/** Puts a build on every provider, side by side, and fetches it back. A failure at one does not stop the others. */
export class Replication {
  readonly replicas: Replica[];
  readonly providers: Replica[];
  readonly gateways: Replica[];
  /** Known if all of the build came back from somewhere. */
  summary: BuildSummary | undefined;

  constructor(private readonly job: CopyJob) {
    checkCopyOptions(job, job.storage);
    this.replicas = backendsOf(job.storage).map((backend) => ({ backend }));
    this.providers = this.replicas.filter(({ backend }) => !isGateway(backend));
    this.gateways = this.replicas.filter(({ backend }) => isGateway(backend));
  }

  /** The working providers that take uploads and give no blocks, so that only a gateway can show what they have. */
  get writeOnly(): Replica[] {
    return this.providers.filter(({ backend, failure }) => takesUploads(backend) && !backend.remote && !failure);
  }

  upload(replicas = this.providers, force = false): Promise<void> {
    const { source, root, name, base, signal } = this.job;
    const targets = replicas.filter(({ backend }) => takesUploads(backend));
    return this.runStep(targets, "upload", "Uploading to", async (replica, onProgress) => {
      const { backend } = replica;
      if (backend.takes === "car" && !force && (await backend.holds(root, signal).catch(ignoreUnclearReply))) return;
      replica.receipt = await backend.store({ source, root, name, base, force, signal, onProgress });
      replica.sentAll = !replica.receipt;
    });
  }

  /** Pinning services fetch the build themselves, so they come after the uploads. */
  async pin(replicas = this.providers): Promise<void> {
    const services = replicas.filter(({ backend }) => backend.takes === "cid");
    if (services.length === 0) return;
    const working = this.providers.filter(({ failure }) => !failure);
    const origins = (await Promise.all(working.map(({ backend }) => backend.addresses?.() ?? []))).flat();
    const { source, root, name, signal } = this.job;
    await this.runStep(services, "pin", "Pinning at", ({ backend }) =>
      backend.store({ source, root, name, origins, signal }),
    );
  }

  /** A provider that said it had blocks which then do not come back is sent all of the build, once. */
  async fetchBack(replicas = this.replicas): Promise<void> {
    const readable = replicas.filter(({ backend, failure }) => backend.remote && !failure);
    await this.verify(readable);
    const incomplete = readable.filter(({ failure }) => isAboutContent(failure));
    const noGatewayHasIt = incomplete.some(({ backend }) => isGateway(backend)) && !this.seenAtGateway;
    const toResend = [...incomplete, ...(noGatewayHasIt ? this.writeOnly : [])].filter(
      (replica) => !isGateway(replica.backend) && !replica.sentAll && replicas.includes(replica),
    );
    if (toResend.length === 0) return;
    const toVerify = incomplete.filter((replica) => isGateway(replica.backend) || toResend.includes(replica));
    for (const replica of toVerify) replica.failure = undefined;
    await this.upload(toResend, true);
    await this.verify(toVerify.filter(({ failure }) => !failure));
  }

  /** Throws if too few hold the build. A gateway keeps nothing, so it counts as a copy only where no provider is given. */
  requireEnoughCopies(replicas = this.replicas): void {
    const { minCopies } = this.job;
    const failures = replicas.flatMap(({ failure }) => failure ?? []);
    const gatewayFailures = this.gateways.flatMap(({ failure }) => failure ?? []);
    const disproved = this.gateways.length > 0 && gatewayFailures.length === this.gateways.length ? this.writeOnly : [];
    const candidates = this.providers.length > 0 ? this.providers : this.gateways;
    const holders = candidates.filter((replica) => !replica.failure && !disproved.includes(replica));
    if (
      minCopies === undefined ? failures.length > 0 : countServices(holders.map(({ backend }) => backend)) < minCopies
    ) {
      throw allFailed(failures.length > 0 ? failures : gatewayFailures);
    }
  }

  /** One for each endpoint that failed, and one for each provider whose copy could not be fetched back. */
  warnings(replicas = this.replicas): Warning[] {
    const missing = replicas.flatMap(({ backend: { name }, failure }): Warning[] => {
      const reason = `${failure?.message} ${failure?.remedy ?? ""}`.trim();
      return failure ? [{ code: "CopyMissing", message: `${name} may lack ${this.job.root}. ${reason}` }] : [];
    });
    const unchecked = this.writeOnly
      .filter((replica) => !this.seenAtGateway && replicas.includes(replica))
      .map(({ backend: { name } }): Warning => ({
        code: "CopyUnchecked",
        message: `${name} says that it holds the build, and gives no blocks to check that. Add a gateway that can fetch from it.`,
      }));
    return [...missing, ...unchecked];
  }

  private get seenAtGateway(): boolean {
    return this.gateways.some(({ verified }) => verified);
  }

  private verify(replicas: Replica[]): Promise<void> {
    const { root, fetchBack, settleMs = 1000, signal } = this.job;
    const justUploaded = this.writeOnly.some(({ sentAll }) => sentAll);
    return this.runStep(replicas, "fetch", "Fetching back from", async (replica, onProgress) => {
      const remote = replica.backend.remote as Remote;
      const cids = fetchBack === "all" ? "all" : (replica.receipt?.fetchBack ?? "all");
      const fetch = async (): Promise<void> => {
        if (cids === "all") this.summary = await verifyRemote({ remote, root, signal, onProgress });
        else await fetchBlocks({ remote, cids, signal, onProgress });
      };
      const leastWaitMs = (error: unknown): number | undefined =>
        justUploaded && isGateway(replica.backend) && (error as SitemintError).code === "BlockMissing" ? 0 : undefined;
      await retry(fetch, { attempts: SETTLE_ATTEMPTS, delayMs: settleMs, leastWaitMs, signal });
      replica.verified = true;
    });
  }

  /** Runs `work` for all at once, and records each failure. Their progress is added up, since one line shows it. */
  private async runStep(
    replicas: Replica[],
    step: Progress["step"],
    verb: string,
    work: (replica: Replica, onProgress: (amount: Amount) => void) => Promise<unknown>,
  ): Promise<void> {
    if (replicas.length === 0) return;
    const { onProgress, signal } = this.job;
    signal?.throwIfAborted();
    const message = `${verb} ${[...new Set(replicas.map(({ backend }) => backend.name))].join(", ")}`;
    const amounts = new Map<Replica, Amount>();
    const sum = (key: keyof Amount): number => [...amounts.values()].reduce((all, one) => all + (one[key] ?? 0), 0);
    onProgress?.({ step, message });
    const results = await Promise.allSettled(
      replicas.map((replica) =>
        work(replica, (amount) => {
          amounts.set(replica, amount);
          onProgress?.({ step, message, done: sum("bytes"), total: sum("total") || undefined });
        }).catch((error: unknown) => {
          if (!(error instanceof SitemintError)) throw error;
          replica.failure = error;
        }),
      ),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
}

export function checkCopyOptions({ fetchBack, minCopies }: CopyOptions, storage: Sources): void {
  if (fetchBack !== undefined && fetchBack !== "changed" && fetchBack !== "all") {
    throw new SitemintError("input", "InvalidFetchBack", "What to fetch back is neither changed nor all.");
  }
  const most = countServices(providersOf(storage)) || countServices(backendsOf(storage));
  if (minCopies === undefined || (Number.isInteger(minCopies) && minCopies >= 1 && minCopies <= most)) return;
  const message = `The least number of copies must be a whole number from 1 to the number of providers, which is ${most}.`;
  throw new SitemintError("input", "InvalidMinCopies", message);
}

/** One service is one copy, however often it is named. */
export function countServices(endpoints: { name: string }[]): number {
  return new Set(endpoints.map(({ name }) => name)).size;
}

export function isAboutContent(failure: SitemintError | undefined): boolean {
  return ["BlockMissing", "CorruptBlock", "InvalidCar"].includes(failure?.code ?? "");
}
