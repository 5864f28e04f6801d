import { contractAt, routerContract } from "../../../core/chain/contracts";
import type { SiteRole } from "../../../core/chain/parse";
import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/site/find";
import { getOwner, getRoles } from "../../../core/site/snapshot";
import { Rates } from "./rates";

export interface Member {
  roles: (SiteRole | "owner")[];
  /** The Forwarder's next nonce for it. */
  nonce: number;
}

const FRESH_MS = 30_000;
const AFTER_FAILURE_MS = 1000;

/** Who has a role on a site, by address in lower case. It lets the relay refuse strangers and replays from memory. */
export class Roster {
  private reading: { members: Promise<Map<string, Member>>; at: number; failed: boolean } | undefined;
  /** The most often that strangers can make it ask the node. */
  private readonly secondLooks = new Rates(0.2, 3);

  constructor(readonly site: Site) {}

  /** The site has changed. */
  forget(): void {
    this.reading = undefined;
  }

  /** What is kept may be out of date, so this is for refusing and never for paying. */
  async find(account: string): Promise<Member | undefined> {
    const member = (await this.members(FRESH_MS)).get(account);
    // It may have got its role a moment ago.
    return member ?? (this.secondLooks.take() ? (await this.members()).get(account) : undefined);
  }

  /** As of the newest block, unless an age is given. */
  members(maxAgeMs = 0): Promise<Map<string, Member>> {
    const kept = this.reading;
    if (kept && performance.now() - kept.at <= (kept.failed ? Math.min(maxAgeMs, AFTER_FAILURE_MS) : maxAgeMs))
      return kept.members;
    // Until it has its answer, every request shares it.
    const reading = (this.reading = { members: this.read(), at: Infinity, failed: false });
    const done = (failed: boolean): unknown => Object.assign(reading, { at: performance.now(), failed });
    reading.members.then(
      () => done(false),
      () => done(true),
    );
    return reading.members;
  }

  private async read(): Promise<Map<string, Member>> {
    const site = await atBlock(this.site);
    const [owner, roles, forwarder] = await Promise.all([
      getOwner(site),
      getRoles({ site }),
      routerContract(site).trustedForwarder(),
    ]);
    const holders = Object.entries({ owner: owner ? [owner] : [], ...roles });
    const members = [...new Set(holders.flatMap(([, accounts]) => accounts))].map(
      async (account): Promise<[string, Member]> => {
        const held = holders.filter(([, accounts]) => accounts.includes(account)).map(([role]) => role as SiteRole);
        return [
          account.toLowerCase(),
          { roles: held, nonce: Number(await contractAt(site.chain, "Forwarder", forwarder).nonces(account)) },
        ];
      },
    );
    return new Map(await Promise.all(members));
  }
}
