import type { Build } from "../../core/site/builds";
import { getStatus, type SiteStatus } from "../../core/site/status";
import type { Run } from "../command";
import { ago, count, shorten } from "../print/format";
import { memberFields } from "../print/members";
import { ruleFields, upgradeFields, waitingFields } from "../print/review-status";
import { openSite, type TargetInput } from "../inputs/target";
import { bold, dim, type Field, fields, green, red, type Text, yellow } from "../print/text";

const MAX_TEXT = 160;

export const status: Run<TargetInput> = async (input, context) => {
  const site = await getStatus({ site: await openSite({ ...input, atHead: true }, context) });
  for (const warning of site.warnings) context.output.warn(warning);
  const { name, ...facts } = site;
  const { profile, link } = site;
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
      ...ruleFields(site),
      ...memberFields(site.owner, site.roles),
      ["URL", shorten(profile.externalURL, MAX_TEXT)],
      ["Repository", shorten(profile.repository, MAX_TEXT)],
      ...upgradeFields(site),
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

function pendingFields(site: SiteStatus): Field[] {
  const { pending, now } = site;
  return pending ? [...buildFields("Pending", pending, yellow, now), ...waitingFields(site, pending)] : [];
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
