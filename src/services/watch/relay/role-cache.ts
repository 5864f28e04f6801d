import { contractAt, routerContract } from "../../../core/chain/contracts";
import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/site/find";
import { getOwner, getRoles } from "../../../core/site/snapshot";
import type { Clock } from "../../../core/retry";
import { RateLimiter } from "./limits";

/** The Forwarder's next nonce for the owner and each role's holders, by address in lower case. */
type Members = Map<string, number>;

const FRESH_MS = 30_000;
const AFTER_FAILURE_MS = 1000;

/** Lets the relay refuse strangers and replays from memory. It may be out of date, so it never decides a payment. */
export class RoleCache {
  private reading: { members: Promise<Members>; at: number; failed: boolean } | undefined;
  /** Limits how often strangers can make it ask the node. */
  private readonly rereads: RateLimiter;

  constructor(
    readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.rereads = new RateLimiter(clock, 0.2, 3);
  }

  clear(): void {
    this.reading = undefined;
  }

  /** Undefined for an account that has no role. */
  async nonceOf(account: string): Promise<number | undefined> {
    const nonce = (await this.members(FRESH_MS)).get(account);
    // The account may have got its role a moment ago.
    return nonce ?? (this.rereads.take() ? (await this.members(0)).get(account) : undefined);
  }

  private members(maxAgeMs: number): Promise<Members> {
    const kept = this.reading;
    if (kept && this.clock.now() - kept.at < (kept.failed ? Math.min(maxAgeMs, AFTER_FAILURE_MS) : maxAgeMs))
      return kept.members;
    // Every request shares a read that is under way.
    const reading = (this.reading = { members: this.read(), at: Infinity, failed: false });
    const done = (failed: boolean): unknown => Object.assign(reading, { at: this.clock.now(), failed });
    reading.members.then(
      () => done(false),
      () => done(true),
    );
    return reading.members;
  }

  private async read(): Promise<Members> {
    const site = await atBlock(this.site);
    const [owner, roles, forwarder] = await Promise.all([
      getOwner(site),
      getRoles({ site }),
      routerContract(site).trustedForwarder(),
    ]);
    const accounts = new Set([...(owner ? [owner] : []), ...Object.values(roles).flat()]);
    const contract = contractAt(site.chain, "Forwarder", forwarder);
    const entries = [...accounts].map(
      async (account) => [account.toLowerCase(), Number(await contract.nonces(account))] as const,
    );
    return new Map(await Promise.all(entries));
  }
}
