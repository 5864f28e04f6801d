import { LRUCache } from "lru-cache";
import type { Chain } from "../chain/rpc/connect";
import type { Cid } from "../ipfs/cid";
import { type Answer, notice } from "./answers";
import { LatestBlock } from "./latest-block";
import type { Report } from "./router";
import { type BuildLoader, type NameContext, ServedName } from "./served-name";
import { JobQueue } from "./tasks";

const MAX_NAMES = 1024;
const CONCURRENT_LOOKUPS = 8;

export function withoutVersion(name: string): string {
  return name.replace(/^v\d+\./, "");
}

/** Keeps the names that visitors ask for in step with the chain, and forgets the least recently used. */
export class ServedNames {
  // Two caches, so that requests for names that do not exist cannot evict a site that is being served.
  private readonly withBuild = nameCache();
  private readonly withoutBuild = nameCache();
  private readonly latestBlock: LatestBlock;
  private readonly context: NameContext;
  private closed = false;

  constructor(chain: Chain, builds: BuildLoader, report: Report) {
    this.latestBlock = new LatestBlock(chain, report);
    this.context = {
      chain,
      builds,
      firstLookups: new JobQueue(CONCURRENT_LOOKUPS),
      report: (event) => {
        report(event);
        if (event.type === "offline" && event.name) this.refreshSite(withoutVersion(event.name));
      },
    };
  }

  /** The build to serve for a name, or the page that says why there is none. */
  async rootOf(name: string): Promise<Cid | Answer> {
    const generation = await this.latestBlock.currentGeneration();
    if (this.closed) return notice(503, "This gateway is shutting down.");
    return (this.withBuild.get(name) ?? this.withoutBuild.get(name) ?? this.add(name)).rootAt(generation);
  }

  close(): void {
    this.closed = true;
    for (const served of [...this.withBuild.values(), ...this.withoutBuild.values()]) served.close();
  }

  /** When one of a site's names goes offline, its others are checked at once: by their next visit the node may be down. */
  private refreshSite(site: string): void {
    for (const served of this.withBuild.values()) {
      if (withoutVersion(served.name) === site) served.refresh(this.latestBlock.generation);
    }
  }

  private add(name: string): ServedName {
    const served = new ServedName(name, this.context, () => {
      this.withoutBuild.delete(name);
      this.withBuild.set(name, served);
    });
    this.withoutBuild.set(name, served);
    return served;
  }
}

function nameCache(): LRUCache<string, ServedName> {
  return new LRUCache({ max: MAX_NAMES, dispose: (served, _name, reason) => reason === "evict" && served.close() });
}
