import type { Chain } from "../../core/chain/rpc/connect";
import { resolveName, resolveText } from "../../core/chain/ens/resolve";
import { getBuild } from "../../core/site/builds";
import { findSite } from "../../core/site/find";
import type { Cid } from "../../core/ipfs/cid";
import type { Contenthash } from "../../core/ipfs/contenthash";
import { SitemintError } from "../../core/errors";
import type { Builds, HeldBuild } from "./builds";
import { describeFailure, type Report } from "./events";
import { notice, type Page } from "./pages";
import { type Attempt, attempt, patience, type Turns } from "./waiting";

export interface Surroundings {
  chain: Chain;
  builds: Builds;
  /** For names that have no build here, which is what strangers can ask for without end. */
  firstLookups: Turns;
  report: Report;
}

/** How long a visitor waits when there is nothing to serve meanwhile. */
const FIRST_WAIT_MS = 25_000;
const RETRY_MS = { first: 250, longest: 10_000, hopeless: 300_000 };

/** One ENS name: what it resolves to, and the last build of it that could be had whole. */
export class FollowedName {
  /** Undefined until the name has been resolved. The version is 0 unless it is a site's subname. */
  private target: { contenthash: Contenthash | undefined; version: number; pending?: boolean } | undefined;
  private generation = -1;
  private lookup: Attempt | undefined;
  private lookupFailure: { error: unknown; retryAt: number } | undefined;

  private build: HeldBuild | undefined;
  private buildVersion = 0;
  private load: (Attempt & { abort(): void }) | undefined;
  private loadFailure: { error: unknown; retryAt: number; count: number } | undefined;
  private closed = false;

  constructor(
    readonly name: string,
    private readonly around: Surroundings,
    private readonly onBuild: () => void,
  ) {}

  /** The build to serve as of a generation of the chain, or the page that says why there is none. */
  async rootAt(generation: number): Promise<Cid | Page> {
    // Twice, as a lookup that is already running may be of an earlier generation.
    for (let round = 0; round < 2 && this.generation < generation; round++) {
      this.refresh(generation);
      await this.lookup?.within(this.build?.held ? patience(!!this.lookupFailure) : FIRST_WAIT_MS);
    }

    const wanted = this.target?.contenthash?.cid;
    if (wanted && !(this.build?.held && this.build.cid === wanted)) {
      if (!this.load && isDue(this.loadFailure) && !this.closed) this.startLoad(wanted);
      await this.load?.within(this.build?.held ? patience(!!this.loadFailure) : FIRST_WAIT_MS);
    }

    if (!this.build?.held) return this.excuse();
    this.build.usedAt = performance.now();
    return this.build.cid;
  }

  /** Starts to resolve the name again, if the chain has moved on since the last time. */
  refresh(generation: number): void {
    if (this.generation >= generation || this.lookup || !isDue(this.lookupFailure)) return;
    this.lookup = attempt(this.look(generation));
  }

  close(): void {
    this.closed = true;
    this.stopLoad();
    this.build?.release();
  }

  private async look(generation: number): Promise<void> {
    try {
      await (this.build ? this.resolve() : this.around.firstLookups.take(() => this.resolve()));
      this.generation = generation;
      this.lookupFailure = undefined;
    } catch (error) {
      if (this.build && !this.lookupFailure) this.tell("problem", `cannot be resolved. ${describeFailure(error)}`);
      this.lookupFailure = { error, retryAt: performance.now() + RETRY_MS.first };
    }
    this.lookup = undefined;
  }

  private async resolve(): Promise<void> {
    const { name } = this;
    const { chain } = this.around;
    const { contenthash } = await resolveName({ chain, name });
    // What is known so far takes effect before the node is asked anything more.
    if (contenthash?.hex !== this.target?.contenthash?.hex) this.stopLoad();
    const target: FollowedName["target"] = (this.target = { contenthash, version: 0 });
    if (!contenthash?.cid) {
      this.withdraw("no longer resolves to a build on IPFS");
      target.pending = await isPending(chain, name);
      return;
    }

    const text = await resolveText({ chain, name, key: "sitemint.version" });
    if (/^\d{1,15}$/.test(text)) target.version = Number(text);
    const { build, buildVersion } = this;
    if (build?.cid === contenthash.cid) this.buildVersion = target.version;
    if (!build || build.cid === contenthash.cid || buildVersion === 0) return;

    // The earlier build stands in while the new one is fetched, unless it is what the change was meant to be rid of.
    if (target.version < buildVersion) return this.withdraw("was rolled back", build);
    const earlier = await resolveName({ chain, name: `v${buildVersion}.${name}` });
    if (earlier.contenthash?.cid !== build.cid) this.withdraw(`has revoked version ${buildVersion}`, build);
  }

  private withdraw(reason: string, build = this.build): void {
    if (!build || build !== this.build) return;
    build.release();
    this.build = undefined;
    this.tell("offline", `${reason}, so ${build.cid} is no longer served.`, build.cid);
  }

  private startLoad(cid: Cid): void {
    const controller = new AbortController();
    const { signal } = controller;
    const work = this.around.builds.load(cid, signal).then(
      (build) => (signal.aborted ? build.release() : this.adopt(build)),
      (error: unknown) => (signal.aborted ? undefined : this.giveUp(cid, error)),
    );
    this.load = { ...attempt(work), abort: () => controller.abort() };
  }

  private stopLoad(): void {
    this.load?.abort();
    this.load = this.loadFailure = undefined;
  }

  private adopt(build: HeldBuild): void {
    this.build?.release();
    this.build = build;
    this.buildVersion = this.target?.version ?? 0;
    this.load = this.loadFailure = undefined;
    this.onBuild();
    this.tell("serving", `serves ${this.buildVersion ? `version ${this.buildVersion}, ` : ""}${build.cid}`, build.cid);
  }

  private giveUp(cid: Cid, error: unknown): void {
    const count = (this.loadFailure?.count ?? 0) + 1;
    const backOffMs = Math.min(RETRY_MS.first * 2 ** count, RETRY_MS.longest);
    const hopeless = error instanceof SitemintError && ["CacheFull", "LimitExceeded"].includes(error.code);
    const waitMs = hopeless ? RETRY_MS.hopeless : this.around.builds.fetches ? backOffMs : 0;
    this.load = undefined;
    this.loadFailure = { error, retryAt: performance.now() + waitMs, count };
    if (count === 1) this.tell("problem", `cannot get ${cid}. ${describeFailure(error)}`, cid);
  }

  private tell(type: "serving" | "offline" | "problem", predicate: string, cid?: Cid): void {
    this.around.report({ type, name: this.name, ...(cid && { cid }), message: `${this.name} ${predicate}` });
  }

  /** Errors name the host's endpoints and paths, so a visitor gets only their codes. */
  private excuse(): Page {
    const { name, target, loadFailure } = this;
    const later = (...sentences: string[]): Page => ({ ...notice(503, ...sentences), headers: { "Retry-After": "5" } });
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
