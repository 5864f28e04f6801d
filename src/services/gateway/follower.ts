import type { Chain } from "../../core/chain/rpc/connect";
import type { Cid } from "../../core/ipfs/cid";
import type { Builds } from "./builds";
import type { Report } from "./events";
import { FollowedName, type Surroundings } from "./followed-name";
import { Head } from "./head";
import { withoutVersion } from "./hosts";
import { Lru } from "./lru";
import { notice, type Page } from "./pages";
import { Turns } from "./waiting";

const MAX_NAMES = 1024;
const CONCURRENT_LOOKUPS = 8;

/** Follows the names that visitors ask for, and forgets those that nobody has asked for lately. */
export class Follower {
  // Apart, so that no number of requests for names that do not exist can push out a site that is being served.
  private readonly served = new Lru<FollowedName>(MAX_NAMES, (followed) => followed.close());
  private readonly others = new Lru<FollowedName>(MAX_NAMES, (followed) => followed.close());
  private readonly head: Head;
  private readonly around: Surroundings;
  private closed = false;

  constructor(chain: Chain, builds: Builds, report: Report) {
    this.head = new Head(chain, report);
    this.around = {
      chain,
      builds,
      firstLookups: new Turns(CONCURRENT_LOOKUPS),
      report: (event) => {
        report(event);
        if (event.type === "offline" && event.name) this.refreshSite(withoutVersion(event.name));
      },
    };
  }

  /** The build to serve for a name, or the page that says why there is none. */
  async rootOf(name: string): Promise<Cid | Page> {
    const generation = await this.head.current();
    if (this.closed) return notice(503, "This gateway is shutting down.");
    return (this.served.get(name) ?? this.others.get(name) ?? this.follow(name)).rootAt(generation);
  }

  close(): void {
    this.closed = true;
    this.served.clear();
    this.others.clear();
  }

  /** What took one of a site's names offline may hold for its others, and by their next visit the node may be down. */
  private refreshSite(site: string): void {
    for (const followed of this.served.values()) {
      if (withoutVersion(followed.name) === site) followed.refresh(this.head.generation);
    }
  }

  private follow(name: string): FollowedName {
    const followed = new FollowedName(name, this.around, () => {
      this.others.delete(name);
      this.served.set(name, followed);
    });
    this.others.set(name, followed);
    return followed;
  }
}
