import { decodeContenthash } from "../ipfs/contenthash";
import { SITE_ROLES } from "../chain/parse";
import { confirmWithdrawal, refuseReleased } from "../site/approvals";
import { getBuild, getHistory } from "../site/builds";
import type { Site } from "../site/find";
import { checkNewer, type NewerOptions, type Older } from "../site/older-work";
import { confirmOptOut, logicToKeep, namedLogic } from "../site/opt-out";
import { findPromotable, lapseWarning } from "../site/promote-first";
import { toGoLive } from "../site/releases";
import { refuseRevoked } from "../site/revoked";
import { warnOfWhatRemains } from "../site/roles";
import { reportFallback } from "../site/veto";
import type { DecodedCall } from "./describe-call";
import type { Write } from "./write";

const REDUCING_HARM = ["veto", "revokeBuild", "rollback", "revokeRole", "renounceRole", "withdrawApproval"];

/** Whether a call to a site is one that another transaction may be racing. */
export function reducesHarm({ name }: DecodedCall): boolean {
  return REDUCING_HARM.includes(name);
}

export function endsRole({ name }: DecodedCall): boolean {
  return name === "revokeRole" || name === "renounceRole";
}

/**
 * A site may have changed since a request was signed, so its calls get the checks that its signer's command made.
 * It gives a finding if the request is to be held back.
 */
export async function checkRelayed(
  write: Write,
  site: Site,
  { calls, signer }: { calls: DecodedCall[]; signer: string },
  options: NewerOptions & { force?: boolean },
): Promise<Older | undefined> {
  for (const call of calls) {
    const { name, args } = call;
    if (name === "withdrawApproval" && calls.length === 1)
      refuseReleased(site, await getBuild({ site, version: Number(args[0]) }));
    if (keptLogic(call)) await logicToKeep(site, keptLogic(call));
    if (name === "promote" || name === "rollback")
      await toGoLive(write, site, getBuild({ site, version: Number(args[0]) }));
    const ended = endsRole(call) && SITE_ROLES[Number(args[0])];
    if (ended) await warnOfWhatRemains(write, site, ended, name === "revokeRole" ? args[1] : signer);
    if (name !== "publish") continue;
    const { builds } = await getHistory({ site });
    const contenthash = decodeContenthash(args[0]);
    if (contenthash && !options.force) refuseRevoked(site, builds, contenthash);
    const work = contenthash && { contenthash, commit: String(args[1]).slice(2) };
    const older = work && (await checkNewer(options, work, builds, (warning) => write.warn(warning)));
    if (older) return older;
    const lapsing = !calls.some((other) => other.name === "promote") && (await findPromotable(site, builds));
    if (lapsing) write.warn(lapseWarning(lapsing));
  }
  return undefined;
}

/** Reports what the calls met, if another transaction landed just before them. */
export async function confirmRelayed(write: Write, site: Site, calls: DecodedCall[]): Promise<void> {
  for (const call of calls) {
    const { name, args } = call;
    const logic = keptLogic(call);
    if (logic) await confirmOptOut(write, site, logic);
    if (name === "withdrawApproval") await confirmWithdrawal(write, site, Number(args[0]));
    if (name === "veto") reportFallback(write, site, { version: Number(args[0]), live: false }, Number(args[1]));
  }
}

function keptLogic({ name, args, data }: DecodedCall): string | undefined {
  return name === "setAutoUpgrade" && !args[0] ? namedLogic(data) : undefined;
}
