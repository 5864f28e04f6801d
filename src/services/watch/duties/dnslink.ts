import { ZeroAddress } from "ethers";
import { routerContract } from "../../../core/chain/contracts";
import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/site/find";
import { type DnsHost, syncDnslink } from "../../../core/dns/dnslink";
import { alertId } from "../alerts/alert";
import type { Context } from "../context";
import { reasonOf } from "../reports";

/** After a failure, as a rollback must not wait for the next check. */
const RETRY_POLLS = 5;

/** Keeps a domain's record at the site's live build, for as long as the token stays where it was. */
export function startDnslink(
  context: Context,
  named: Site,
  { domain, dns }: { domain: string; dns: DnsHost },
): () => void {
  const { file, outbox, loops, checkMs, pollMs, tell } = context;
  const { address, name } = named;
  const about = { site: name, domain };
  let dueAt = 0;

  async function sync(): Promise<void> {
    // At one block, so that no new owner's build can slip in after the check of the token.
    const site = await atBlock(named);
    const epoch = Number((await routerContract(site).accessOf(site.tokenId, ZeroAddress)).epoch);
    if (file.state.dnslink?.domain !== domain || file.state.dnslink.address !== address) {
      file.state.dnslink = { domain, address, epoch };
      file.saveOrThrow();
    }
    const kept = file.state.dnslink;
    outbox.condition("dnslink stopped", epoch !== kept.epoch && { type: "dnslink.stopped", data: about });
    if (epoch !== kept.epoch) return;

    const options = { site, domain, dns, signal: loops.signal };
    const { changed, previous, value = null } = await syncDnslink({ ...options, dryRun: true });
    const untouched = kept.value === undefined || previous.join() === (kept.value ?? "");
    if (changed && !untouched) {
      // Before it is put back, or a kill between the two would hide it.
      const data = { ...about, found: previous.slice(0, 5), expected: kept.value ?? null };
      outbox.add(alertId(domain, Date.now()), { type: "dnslink.changed", data });
      kept.value = previous.join() || null;
      file.save();
    }
    if (changed) {
      await syncDnslink(options);
      tell({ type: "action", message: `Set the DNSLink of ${domain} to ${value ?? "no record"}` });
    }
    kept.value = value;
    file.save();
  }

  const wake = loops.every(pollMs, async () => {
    if (Date.now() < dueAt) return;
    dueAt = Date.now() + checkMs;
    try {
      await sync();
      outbox.condition("dnslink failed", undefined);
    } catch (error) {
      loops.signal.throwIfAborted();
      dueAt = Math.min(dueAt, Date.now() + RETRY_POLLS * pollMs);
      outbox.condition("dnslink failed", { type: "dnslink.failed", data: { ...about, reason: reasonOf(error) } });
    }
  });
  return () => ((dueAt = 0), wake());
}
