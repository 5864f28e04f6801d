import { listSites, type SiteSummary } from "../../core/site/list";
import type { Run } from "../command";
import { openCollection, type TargetInput } from "../inputs/target";
import { dim, red, table, type Text, yellow } from "../print/text";

export const list: Run<TargetInput & { owner?: string }> = async (input, context) => {
  const collection = await openCollection(input, context);
  const sites = await listSites({ collection, owner: input.owner });
  const { parent, router } = collection;
  const json = { parent, router, sites };
  if (sites.length === 0) {
    return { json, lines: [`${input.owner ? "That account holds" : "There are"} no sites under ${parent}.`] };
  }
  const heading = ["TOKEN", "SITE", "LIVE", "OWNER"].map(dim);
  return { json, lines: table([heading, ...sites.map(row)]) };
};

function row({ tokenId, name, owner, blocked, liveVersion, pendingVersion }: SiteSummary): Text[] {
  const note = blocked ? red("blocked") : pendingVersion ? yellow(`v${pendingVersion} pending`) : "";
  return [String(tokenId), name, owner && liveVersion ? `v${liveVersion}` : "-", owner ?? red("burned"), note];
}
