import { resolveName, resolveText } from "../chain/ens/resolve";
import type { Chain } from "../chain/rpc/connect";
import { SitemintError } from "../errors";
import type { Cid } from "../ipfs/cid";
import type { Contenthash } from "../ipfs/contenthash";
import { backoffMs } from "../retry";
import { getBuild } from "../site/builds";
import { findSite } from "../site/find";
import { type Answer, notice, withHeaders } from "./answers";
import { describeFailure, type GatewayEvent, type Report } from "./router";
import { graceMs, type JobQueue, SharedTask } from "./tasks";

/** Makes a build ready to be served. */
export interface BuildLoader {
  /** False if it reads only local blocks, so that a failed load can be tried again at once. */
  readonly fetches: boolean;
  load(root: Cid, signal: AbortSignal): Promise<LoadedBuild>;
}

export interface LoadedBuild {
  readonly cid: Cid;
  /** The time of its last visit. */
  usedAt: number;
  /** From when a visit loads it again, in the background. Infinity while the loader keeps all of it. */
  reloadAt: number;
  /** Lets the loader drop its blocks. */
  release(): void;
}

export interface NameContext {
  chain: Chain;
  builds: BuildLoader;
  /** Limits the lookups of names that have no build here, since strangers can make up any number of those. */
  firstLookups: JobQueue;
  report: Report;
}

/** How long a visitor waits when there is nothing to serve meanwhile. */
const FIRST_WAIT_MS = 25_000;
const RETRY_MS = { first: 250, longest: 10_000, tooLarge: 300_000 };

/** One ENS name: what it resolves to, and its last build that was loaded whole. */
export class ServedName {
  /** Undefined until the name has been resolved. The version is 0 unless it is a site's subname. */
  private target: { contenthash: Contenthash | undefined; version: number; pending?: boolean } | undefined;
  private generation = -1;
  private lookup: SharedTask | undefined;
  private lookupFailure: { error: unknown; retryAt: number } | undefined;

  private build: LoadedBuild | undefined;
  private buildVersion = 0;
  private load: SharedTask | undefined;
  private loadController: AbortController | undefined;
  private loadFailure: { error: unknown; retryAt: number; count: number } | undefined;
  private closed = false;

  constructor(
    readonly name: string,
    private readonly context: NameContext,
    private readonly onBuild: () => void,
  ) {}

  /** The build to serve as of a generation of the chain, or the page that says why there is none. */
  async rootAt(generation: number): Promise<Cid | Answer> {
    // Twice, as a lookup that is already running may be of an earlier generation.
    for (let round = 0; round < 2 && this.generation < generation; round++) {
      this.refresh(generation);
      await this.lookup?.endsWithin(this.build ? graceMs(!!this.lookupFailure) : FIRST_WAIT_MS);
    }

    const wanted = this.target?.contenthash?.cid;
    const isNew = wanted !== this.build?.cid;
    if (wanted && (isNew || performance.now() >= (this.build?.reloadAt ?? 0))) this.startLoad(wanted);
    if (isNew) await this.load?.endsWithin(this.build ? graceMs(!!this.loadFailure) : FIRST_WAIT_MS);

    if (!this.build) return this.unavailablePage();
    this.build.usedAt = performance.now();
    return this.build.cid;
  }

  /** Starts to resolve the name again, if the chain has moved on since the last time. */
  refresh(generation: number): void {
    if (this.generation >= generation || this.lookup || !isDue(this.lookupFailure)) return;
    this.lookup = new SharedTask(this.lookUp(generation));
  }

  close(): void {
    this.closed = true;
    this.stopLoad();
    this.build?.release();
  }

  private async lookUp(generation: number): Promise<void> {
    try {
      await (this.build ? this.resolve() : this.context.firstLookups.run(() => this.resolve()));
      this.generation = generation;
      this.lookupFailure = undefined;
    } catch (error) {
      if (this.build && !this.lookupFailure) this.report("problem", `cannot be resolved. ${describeFailure(error)}`);
      this.lookupFailure = { error, retryAt: performance.now() + RETRY_MS.first };
    }
    this.lookup = undefined;
  }

  private async resolve(): Promise<void> {
    const { name } = this;
    const { chain } = this.context;
    const { contenthash } = await resolveName({ chain, name });
    // The new hash takes effect at once, in case the next request to the node fails.
    if (contenthash?.hex !== this.target?.contenthash?.hex) this.stopLoad();
    const target: ServedName["target"] = (this.target = { contenthash, version: 0 });
    if (!contenthash?.cid) {
      this.takeOffline("no longer resolves to a build on IPFS");
      target.pending = await isPending(chain, name);
      return;
    }

    const text = await resolveText({ chain, name, key: "sitemint.version" });
    if (/^\d{1,15}$/.test(text)) target.version = Number(text);
    const { build, buildVersion } = this;
    if (build?.cid === contenthash.cid) this.buildVersion = target.version;
    if (!build || build.cid === contenthash.cid || buildVersion === 0) return;

    // The earlier build is served while the new one loads, unless it was rolled back from or revoked.
    if (target.version < buildVersion) return this.takeOffline("was rolled back", build);
    const earlier = await resolveName({ chain, name: `v${buildVersion}.${name}` });
    if (earlier.contenthash?.cid !== build.cid) this.takeOffline(`has revoked version ${buildVersion}`, build);
  }

  private takeOffline(reason: string, build = this.build): void {
    if (!build || build !== this.build) return;
    build.release();
    this.build = undefined;
    this.report("offline", `${reason}, so ${build.cid} is no longer served.`, build.cid);
  }

  private startLoad(cid: Cid): void {
    if (this.load || this.closed || !isDue(this.loadFailure)) return;
    const { signal } = (this.loadController = new AbortController());
    const work = this.context.builds.load(cid, signal).then(
      (build) => (signal.aborted ? build.release() : this.serve(build)),
      (error: unknown) => (signal.aborted ? undefined : this.recordLoadFailure(cid, error)),
    );
    this.load = new SharedTask(work);
  }

  private stopLoad(): void {
    this.loadController?.abort();
    this.load = this.loadFailure = undefined;
  }

  private serve(build: LoadedBuild): void {
    this.build?.release();
    this.build = build;
    this.buildVersion = this.target?.version ?? 0;
    this.load = this.loadFailure = undefined;
    this.onBuild();
    this.report(
      "serving",
      `serves ${this.buildVersion ? `version ${this.buildVersion}, ` : ""}${build.cid}`,
      build.cid,
    );
  }

  private recordLoadFailure(cid: Cid, error: unknown): void {
    const count = (this.loadFailure?.count ?? 0) + 1;
    const delayMs = this.context.builds.fetches ? backoffMs(count, RETRY_MS.first, RETRY_MS.longest) : 0;
    const tooLarge = error instanceof SitemintError && ["CacheFull", "LimitExceeded"].includes(error.code);
    this.load = undefined;
    this.loadFailure = { error, retryAt: performance.now() + (tooLarge ? RETRY_MS.tooLarge : delayMs), count };
    if (count === 1) this.report("problem", `cannot get ${cid}. ${describeFailure(error)}`, cid);
  }

  private report(type: GatewayEvent["type"], predicate: string, cid?: Cid): void {
    this.context.report({ type, name: this.name, ...(cid && { cid }), message: `${this.name} ${predicate}` });
  }

  /** Errors name the host's endpoints and paths, so a visitor gets only their codes. */
  private unavailablePage(): Answer {
    const { name, target, loadFailure } = this;
    const later = (text: string): Answer => withHeaders(notice(503, text), { "Retry-After": "5" });
    if (!target) return later(`This gateway cannot resolve ${name} at present${codeOf(this.lookupFailure)}.`);
    if (target.pending) {
      const advice = "A build has a name only once it is released. To look at it now, run sitemint preview.";
      return notice(404, `${name} is pending: it is under review.`, advice);
    }
    if (!target.contenthash) {
      const reasons = "There may be no such site, it may have published nothing, or it may have been taken down.";
      return notice(404, `${name} does not resolve to a build.`, reasons);
    }
    const { cid, text } = target.contenthash;
    if (!cid) return notice(501, `${name} resolves to ${text}, and this gateway serves only IPFS builds.`);
    if (!loadFailure) return later(`This gateway is still fetching ${name}. Try again shortly.`);
    return notice(502, `${name} resolves to ${text}, which this gateway cannot get${codeOf(loadFailure)}.`);
  }
}

/** Whether a name is that of a site's pending version. It only words a 404, so a failure counts as no. */
async function isPending(chain: Chain, name: string): Promise<boolean> {
  const [, version, site] = /^v([1-9]\d{0,14})\.(.+)/.exec(name) ?? [];
  try {
    return (
      !!site &&
      (await getBuild({ site: await findSite({ chain, site }), version: Number(version) })).status === "pending"
    );
  } catch (error) {
    if (error instanceof SitemintError) return false;
    throw error;
  }
}

function isDue(failure: { retryAt: number } | undefined): boolean {
  return !failure || performance.now() >= failure.retryAt;
}

function codeOf(failure: { error: unknown } | undefined): string {
  return failure?.error instanceof SitemintError ? ` (${failure.error.code})` : "";
}
