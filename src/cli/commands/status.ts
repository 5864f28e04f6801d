import type { Build } from "../../core/chain/site/builds";
import { formatDuration } from "../../core/chain/parse";
import { getStatus, type SiteStatus } from "../../core/chain/site/status";
import type { Run } from "../command";
import { ago, count, date, shorten } from "../format";
import { memberFields } from "../members";
import { openSite, type TargetInput } from "../target";
import { bold, dim, type Field, fields, green, red, type Text, yellow } from "../text";

const MAX_TEXT = 160;

export const status: Run<TargetInput> = async (input, context) => {
  const site = await getStatus({ site: await openSite({ ...input, atHead: true }, context) });
  for (const warning of site.warnings) context.output.warn(warning);
  const { name, ...facts } = site;
  const { profile, link, reviewDelay } = site;
  const title = profile.name && profile.name !== site.label ? ["  ", shorten(profile.name, MAX_TEXT)] : "";
  const lines = [
    [bold(name), title],
    ...(profile.description ? [dim(shorten(profile.description, MAX_TEXT))] : []),
    ...alerts(site),
    "",
    ...fields([
      ...liveFields(site),
      ...pendingFields(site),
      ["Own name", link && [link.name, "  ", link.inSync ? green("in sync") : red("out of sync")]],
      ["Review", reviewDelay ? `${formatDuration(reviewDelay)} for all but the owner` : "none: builds go live at once"],
      ...memberFields(site.owner, site.roles),
      ["URL", shorten(profile.externalURL, MAX_TEXT)],
      ["Repository", shorten(profile.repository, MAX_TEXT)],
      ["Upgrades", site.autoUpgrade ? "followed" : "refused"],
      ["Contract", [site.address, dim(`  token ${site.tokenId}, chain ${site.chainId}`)]],
    ]),
  ];
  return { json: { site: name, ...facts }, lines };
};

function alerts({ burned, blocked, paused }: SiteStatus): Text[] {
  return [
    ...(burned ? [red("Burned: its subname resolves to nothing, and it takes no more writes.")] : []),
    ...(blocked ? [red("Blocked by the operator: its subname resolves to nothing, and it takes no writes.")] : []),
    ...(paused ? [yellow("The operator has paused writes. Rollbacks and revocations still work.")] : []),
  ];
}

function liveFields({ live, buildCount, burned, now }: SiteStatus): Field[] {
  if (live) return buildFields(burned ? "Last live" : "Live", live, green, now);
  return [["Live", buildCount === 0 ? "nothing published yet" : red(`nothing, of ${count(buildCount, "build")}`)]];
}

function pendingFields({ pending, now }: SiteStatus): Field[] {
  if (!pending) return [];
  const wait = pending.promotableAt - now;
  const left = formatDuration(wait > 60 ? Math.ceil(wait / 60) * 60 : wait);
  let when = wait > 0 ? `in review for ${left} more, until ${date(pending.promotableAt)} UTC` : "anyone may promote it";
  if (pending.contenthash.mutable) when = "its content can change, so only the owner may promote it";
  return [...buildFields("Pending", pending, yellow, now), ["", yellow(when)]];
}

function buildFields(label: string, build: Build, colour: (text: Text) => Text, now: number): Field[] {
  const facts = [
    `published ${ago(now - build.publishedAt)}`,
    build.commit ? `commit ${build.commit.slice(0, 10)}` : "no commit",
    ...(build.verified ? ["verified"] : []),
  ];
  return [
    [label, [bold(colour(`v${build.version}`)), "  ", build.contenthash.cid ?? build.contenthash.text]],
    ["", facts.join(", ")],
  ];
}
