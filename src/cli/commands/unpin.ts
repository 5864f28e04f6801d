import { parseVersion } from "../../core/chain/parse";
import { unpinBuild } from "../../core/storage/unpin";
import type { Run } from "../command";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openSite, type TargetInput } from "../inputs/target";
import { bold, green } from "../print/text";

export const unpin: Run<TargetInput & StorageInput & { version: string }> = async (input, context) => {
  const { output, signal } = context;
  const wanted = parseVersion(input.version);
  const storage = await openStorage(input, context);
  const site = await openSite(input, context);
  const { version, cid, removedFrom, warnings } = await unpinBuild({ site, storage, version: wanted, signal });
  for (const warning of warnings) output.warn(warning);
  const build = `v${version} of ${site.name}, ${cid}`;
  const [label, sentence] =
    removedFrom.length > 0
      ? ["Done:", `Unpinned ${build}, from ${removedFrom.join(", ")}`]
      : ["Nothing to do:", `No provider has a pin of ${build}`];
  return { json: { site: site.name, version, cid, removedFrom }, lines: [[bold(green(label)), " ", sentence]] };
};
