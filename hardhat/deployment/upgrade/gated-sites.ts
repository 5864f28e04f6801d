import { ZeroAddress } from "ethers";
import type { DeploymentRecord } from "../records/records";
import type { Session } from "../session";

/** How many sites are asked about at once. */
const PAGE_SIZE = 50;
const MAX_TOKENS_LISTED = 10;

type SiteImpact = "gated" | "unreadable" | "unaffected";

/** Says how many sites with an approval threshold would fail closed under `next`, if that logic knows no approvals. */
export async function warnOfGatedSites(session: Session, next: DeploymentRecord): Promise<void> {
  if (next.abi.some(({ name }) => name === "approvalThreshold")) return;
  const total = Number(await session.read<bigint>("SiteRouter", "totalMinted"));
  const impacts: SiteImpact[] = [];
  while (impacts.length < total) {
    const ids = Array.from({ length: Math.min(PAGE_SIZE, total - impacts.length) }, (_, i) => impacts.length + i + 1);
    impacts.push(...(await Promise.all(ids.map((tokenId) => impactOn(session, tokenId)))));
  }

  const having = (wanted: SiteImpact): number[] =>
    impacts.flatMap((impact, index) => (impact === wanted ? [index + 1] : []));
  const [gated, unreadable] = [having("gated"), having("unreadable")];
  const { log } = session.target;
  if (gated.length > 0) {
    log(
      `Warning: the logic at ${next.address} knows no approvals, and ${sites(gated)} an approval threshold (${tokens(gated)}).\n` +
        "Until the next upgrade only their owners can release builds. An owner who sets the review delay meanwhile ends the threshold.",
    );
  }
  if (unreadable.length > 0) {
    log(
      `Warning: ${sites(unreadable)} logic that gives no approval threshold (${tokens(unreadable)}). Any that had one fail closed.`,
    );
  }
}

async function impactOn(session: Session, tokenId: number): Promise<SiteImpact> {
  const [site, [holder]] = await Promise.all([
    session.read<string>("SiteRouter", "siteOf", [tokenId]),
    session.read<[string]>("SiteRouter", "accessOf", [tokenId, ZeroAddress]),
  ]);
  if (holder === ZeroAddress) return "unaffected";
  const [follows, threshold] = await Promise.all([
    session.node.probe<boolean>(site, "function autoUpgrade() view returns (bool)"),
    session.node.probe<bigint>(site, "function approvalThreshold() view returns (uint8)"),
  ]);
  if (follows === false || threshold === 0n) return "unaffected";
  return threshold === undefined ? "unreadable" : "gated";
}

function sites({ length }: number[]): string {
  return length === 1 ? "1 site has" : `${length} sites have`;
}

function tokens(ids: number[]): string {
  const more = ids.length > MAX_TOKENS_LISTED ? ` and ${ids.length - MAX_TOKENS_LISTED} more` : "";
  return `token${ids.length === 1 ? "" : "s"} ${ids.slice(0, MAX_TOKENS_LISTED).join(", ")}${more}`;
}
