import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/site/find";
import { type DnsHost, syncDnslink } from "../../../core/dns/dnslink";
import { alertId } from "../alerts/alert";
import { type Context, readEpoch } from "../context";
import { reasonOf } from "../reports";
import type { Duty, Failure } from "../scheduler";

/** A failure is tried again this soon, since a rollback must not wait for the next check. */
const RETRY_POLLS = 5;

/** Keeps a domain's record at the site's live build, for as long as the token stays where it was. */
export function dnslinkDuty(context: Context, named: Site, { domain, dns }: { domain: string; dns: DnsHost }): Duty {
  const { file, outbox, scheduler, clock, checkMs, pollMs, report } = context;
  const { address, name } = named;
  const about = { site: name, domain };

  async function sync(): Promise<void> {
    // At one block, so that no new owner's build can slip in after the check of the token.
    const site = await atBlock(named);
    const epoch = await readEpoch(site);
    if (file.state.dnslink?.domain !== domain || file.state.dnslink.address !== address) {
      file.state.dnslink = { domain, address, epoch };
      file.save();
    }
    const kept = file.state.dnslink;
    outbox.condition("dnslink stopped", epoch !== kept.epoch && { type: "dnslink.stopped", data: about });
    if (epoch !== kept.epoch) return;

    const options = { site, domain, dns, signal: scheduler.signal };
    const { changed, previous, warnings, value = null } = await syncDnslink({ ...options, dryRun: true });
    for (const { message } of warnings) report({ type: "problem", message });
    const untouched = kept.value === undefined || previous.join() === (kept.value ?? "");
    if (changed && !untouched) {
      // The alert is saved before the record is put back, or a kill between the two would hide the change.
      const data = { ...about, found: previous.slice(0, 5), expected: kept.value ?? null };
      outbox.add(alertId(domain, clock.now()), { type: "dnslink.changed", data });
      kept.value = previous.join() || null;
      file.save();
    }
    if (changed) {
      await syncDnslink(options);
      report({ type: "action", message: `Set the DNSLink of ${domain} to ${value ?? "no record"}` });
    }
    kept.value = value;
    file.save();
  }

  async function run(): Promise<Failure | undefined> {
    try {
      await sync();
      outbox.condition("dnslink failed", undefined);
      return undefined;
    } catch (error) {
      scheduler.signal.throwIfAborted();
      outbox.condition("dnslink failed", { type: "dnslink.failed", data: { ...about, reason: reasonOf(error) } });
      return { retryAfterMs: 0 };
    }
  }
  const retryMs = Math.min(RETRY_POLLS * pollMs, checkMs);
  return () => [{ key: `${address} dnslink`, everyMs: checkMs, backoff: { firstMs: retryMs, maxMs: retryMs }, run }];
}
