import { contractAt, routerContract } from "../../../core/chain/contracts";
import type { SiteRole } from "../../../core/chain/parse";
import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/chain/site/find";
import { getOwner, getRoles } from "../../../core/chain/site/status";

export interface Member {
  roles: (SiteRole | "owner")[];
  /** The Forwarder's next nonce for it. */
  nonce: number;
}

/** The most often that strangers can make it ask the node. */
const FRESH_MS = 2000;

/** Who has a role on a site, by address in lower case. It lets the relay refuse strangers and replays from memory. */
export class Roster {
  private reading: { members: Promise<Map<string, Member>>; at: number } | undefined;

  constructor(readonly site: Site) {}

  /** The site has changed. */
  forget(): void {
    this.reading = undefined;
  }

  /** What is kept may be out of date, so this is for refusing and never for paying. */
  async find(account: string): Promise<Member | undefined> {
    if (!this.reading || performance.now() - this.reading.at > FRESH_MS) {
      // Until it has its answer, every request shares it.
      const reading = { members: this.read(), at: Infinity };
      const done = (): void => void (reading.at = performance.now());
      reading.members.then(done, done);
      this.reading = reading;
    }
    return (await this.reading.members).get(account);
  }

  /** As of the newest block. */
  async read(): Promise<Map<string, Member>> {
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
