import type { Progress } from "../execute/types";
import { SitemintError, type Warning } from "../errors";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import type { BuildSummary } from "../ipfs/verify";
import { retry } from "../retry";
import { fetchBlocks, verifyRemote } from "./fetch";
import type { Provider, Receipt } from "./provider";
import { allFailed, type Remote } from "./remote";
import { providersOf, type Sources } from "./storage";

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

/** Where one provider or gateway stands. */
export interface Place {
  name: string;
  /** Undefined for a gateway. */
  provider?: Provider;
  remote?: Remote;
  failure?: SitemintError;
  /** Whether it was sent every block, whatever it had. */
  sentAll?: boolean;
  receipt?: Receipt;
  /** Whether the build came back from it. */
  checked?: boolean;
}

const SETTLE_ATTEMPTS = 6;

/** Puts a build on every provider, side by side, and fetches it back. A failure stops only its own place. */
export class Copies {
  readonly keepers: Place[];
  readonly gateways: Place[];
  /** Known if all of the build came back from somewhere. */
  summary: BuildSummary | undefined;

  constructor(private readonly job: CopyJob) {
    const places = placesOf(job.storage);
    this.keepers = places.filter(({ provider }) => provider);
    this.gateways = places.filter(({ provider }) => !provider);
    checkCopyOptions(job, job.storage);
  }

  get places(): Place[] {
    return [...this.keepers, ...this.gateways];
  }

  /** Those that take uploads and give no blocks, so that only a gateway can show what they have. */
  get blind(): Place[] {
    return this.keepers.filter(({ provider, remote, failure }) => provider?.takes !== "cid" && !remote && !failure);
  }

  async upload(places = this.keepers, force = false): Promise<void> {
    const takers = places.filter(({ provider }) => provider && provider.takes !== "cid");
    const { source, root, name, base, signal } = this.job;
    await this.each(takers, "upload", "Uploading to", async (place, onProgress) => {
      const provider = place.provider as Provider;
      if (provider.takes === "car" && !force && (await provider.holds(root, signal))) return;
      place.receipt = await provider.store({ source, root, name, base, force, signal, onProgress });
      place.sentAll = !place.receipt;
    });
  }

  /** Pinning services fetch the build themselves, so they come after the uploads. */
  async pin(places = this.keepers): Promise<void> {
    const services = places.filter(({ provider }) => provider?.takes === "cid");
    if (services.length === 0) return;
    const nodes = this.keepers.filter(({ failure }) => !failure);
    const origins = (await Promise.all(nodes.map(({ provider }) => provider?.addresses?.() ?? []))).flat();
    const { source, root, name, signal } = this.job;
    await this.each(services, "pin", "Pinning at", ({ provider }) =>
      (provider as Provider).store({ source, root, name, origins, signal }),
    );
  }

  /** A provider that said it had blocks which then do not come back is sent all of the build, once. */
  async fetchBack(places = this.places): Promise<void> {
    const tried = places.filter(({ remote, failure }) => remote && !failure);
    await this.fetchFrom(tried);
    const lacking = tried.filter(({ failure }) => isAboutContent(failure));
    const unseen = lacking.some(({ provider }) => !provider) && !this.gateways.some(({ checked }) => checked);
    const doubted = [...lacking, ...(unseen ? this.blind : [])].filter(
      (place) => place.provider && !place.sentAll && places.includes(place),
    );
    if (doubted.length === 0) return;
    const again = lacking.filter((place) => !place.provider || doubted.includes(place));
    for (const place of again) place.failure = undefined;
    await this.upload(doubted, true);
    await this.fetchFrom(again.filter(({ failure }) => !failure));
  }

  /**
   * Throws if too few hold the build, and otherwise gives a warning for each place that failed.
   * A gateway keeps nothing, so it counts as a copy only where no provider is given.
   */
  judge(places = this.places): Warning[] {
    const { minCopies, root } = this.job;
    const failed = places.filter(({ failure }) => failure);
    const failures = failed.map(({ failure }) => failure as SitemintError);
    const denied = this.gateways.length > 0 && this.gateways.every(({ failure }) => failure) ? this.blind : [];
    const counted = this.keepers.length > 0 ? this.keepers : this.gateways;
    const copies = distinct(counted.filter((place) => !place.failure && !denied.includes(place)));
    if (minCopies === undefined ? failures.length > 0 : copies < minCopies) {
      throw allFailed(failures.length > 0 ? failures : this.gateways.flatMap(({ failure }) => failure ?? []));
    }
    return failed.map(({ name, failure }) => missingCopy(name, root, failure as SitemintError));
  }

  /** For a provider that has only its own word to show. */
  unchecked(places = this.keepers): Warning[] {
    if (this.gateways.some(({ checked }) => checked)) return [];
    return this.blind
      .filter((place) => places.includes(place))
      .map(({ name }) => ({
        code: "CopyUnchecked",
        message: `${name} says that it holds the build, and gives no blocks to check that. Add a gateway that can fetch from it.`,
      }));
  }

  private fetchFrom(places: Place[]): Promise<void> {
    const { root, fetchBack, settleMs = 1000, signal } = this.job;
    const settling = this.blind.some(({ sentAll }) => sentAll);
    return this.each(places, "fetch", "Fetching back from", async (place, onProgress) => {
      const remote = place.remote as Remote;
      const cids = fetchBack === "all" ? "all" : (place.receipt?.fetchBack ?? "all");
      const fetch = async (): Promise<void> => {
        if (cids === "all") this.summary = await verifyRemote({ remote, root, signal, onProgress });
        else await fetchBlocks({ remote, cids, signal, onProgress });
      };
      const leastWaitMs = (error: unknown): number | undefined =>
        settling && !place.provider && (error as SitemintError).code === "BlockMissing" ? 0 : undefined;
      await retry(fetch, { attempts: SETTLE_ATTEMPTS, delayMs: settleMs, leastWaitMs, signal });
      place.checked = true;
    });
  }

  /** Their progress is added up, since one line shows it. */
  private async each(
    places: Place[],
    step: Progress["step"],
    doing: string,
    work: (place: Place, onProgress: (progress: { bytes: number; total?: number }) => void) => Promise<unknown>,
  ): Promise<void> {
    if (places.length === 0) return;
    const { onProgress, signal } = this.job;
    signal?.throwIfAborted();
    const message = `${doing} ${[...new Set(places.map(({ name }) => name))].join(", ")}`;
    const amounts = new Map<Place, { bytes: number; total?: number }>();
    const sum = (key: "bytes" | "total"): number =>
      [...amounts.values()].reduce((all, one) => all + (one[key] ?? 0), 0);
    onProgress?.({ step, message });
    const results = await Promise.allSettled(
      places.map((place) =>
        work(place, (amount) => {
          amounts.set(place, amount);
          onProgress?.({ step, message, done: sum("bytes"), total: sum("total") || undefined });
        }).catch((error: unknown) => {
          if (!(error instanceof SitemintError)) throw error;
          place.failure = error;
        }),
      ),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
}

export function placesOf(storage: Sources): Place[] {
  return [
    ...providersOf(storage).map((provider) => ({ name: provider.name, provider, remote: provider.remote })),
    ...(storage.gateways ?? []).map((remote) => ({ name: remote.name, remote })),
  ];
}

export function checkCopyOptions({ fetchBack, minCopies }: CopyOptions, storage: Sources): void {
  if (fetchBack !== undefined && fetchBack !== "changed" && fetchBack !== "all") {
    throw new SitemintError("input", "InvalidFetchBack", "What to fetch back is neither changed nor all.");
  }
  const places = distinct(providersOf(storage)) || distinct(storage.gateways ?? []);
  if (minCopies === undefined || (Number.isInteger(minCopies) && minCopies >= 1 && minCopies <= places)) return;
  const message = `The least number of copies must be a whole number from 1 to the number of providers, which is ${places}.`;
  throw new SitemintError("input", "InvalidMinCopies", message);
}

/** One service is one copy, however often it is named. */
export function distinct(places: { name: string }[]): number {
  return new Set(places.map(({ name }) => name)).size;
}

export function missingCopy(name: string, root: Cid, { message, remedy = "" }: SitemintError): Warning {
  return { code: "CopyMissing", message: `${name} may lack ${root}. ${message} ${remedy}`.trim() };
}

export function isAboutContent(failure: SitemintError | undefined): boolean {
  return ["BlockMissing", "CorruptBlock", "InvalidCar"].includes(failure?.code ?? "");
}
