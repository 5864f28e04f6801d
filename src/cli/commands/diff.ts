import type { Build } from "../../core/chain/site/builds";
import { parseVersion } from "../../core/chain/parse";
import type { BuildDiff, FileChange } from "../../core/review/diff";
import { grouped } from "../../core/text/text";
import { diffVersions } from "../../core/review/versions";
import { changeLines } from "../changes";
import type { Run } from "../command";
import { openStorage, type StorageInput } from "../storage";
import { openSite, type TargetInput } from "../target";
import { bold, cyan, dim, fields, green, indent, red, table, type Text, yellow } from "../text";

interface DiffInput extends TargetInput, StorageInput {
  from?: string;
  to?: string;
  patch: boolean;
}

export const diff: Run<DiffInput> = async (input, context) => {
  const versions = [input.from, input.to].flatMap((text) => (text === undefined ? [] : [parseVersion(text)]));
  const [to, from] = versions.toReversed();
  const storage = await openStorage(input, context);
  const site = await openSite(input, context);
  context.output.waiting("Comparing");
  const result = await diffVersions({ site, storage, from, to, patches: input.patch });

  const { added, changed, removed } = result;
  const files = [...added, ...changed, ...removed].sort((a, b) => (a.path < b.path ? -1 : 1));
  const totals = `${grouped(added.length)} added, ${grouped(changed.length)} changed, ${grouped(removed.length)} removed`;
  const sections: Text[][] = [
    fields([
      ["From", result.from ? describe(result.from) : "nothing"],
      ["To", describe(result.to)],
    ]),
    ...(input.patch ? files.map(patchLines) : []),
    [...changeLines(result, ["added", "changed", "removed"]), files.length > 0 ? totals : "The files are the same."],
    ...cautions(result),
  ];
  const lines = sections.filter((section) => section.length > 0).flatMap((section) => ["", ...section]);
  return { json: { site: site.name, ...result }, lines: lines.slice(1) };
};

function describe({ version, live, status, contenthash }: Build): Text {
  return [bold(`v${version}`), ` ${(live ? "live" : status).padEnd(8)}  `, contenthash.cid ?? contenthash.text];
}

/** These come last, where a reviewer's eye rests, however long the list above. */
function cautions({ outside, unscanned }: BuildDiff): Text[][] {
  const loads = table(outside.map(({ path, via, url }) => [path, via, url]));
  return [
    loads.length > 0
      ? [bold(red("Newly loaded from outside the build, where it can change unreviewed:")), ...indent(loads)]
      : [],
    unscanned.length > 0 ? [bold(yellow("Not fully checked for outside code:")), ...indent(unscanned)] : [],
  ];
}

function patchLines({ path, type, patch }: FileChange): Text[] {
  if (patch === undefined) return type === "directory" ? [] : [dim(`${path} is binary or too large to show.`)];
  return patch
    .replace(/\n$/, "")
    .split("\n")
    .map((raw, index) => {
      // A tab or a Windows line ending is no threat, and would bury the code in escapes.
      const line = raw.replace(/\r$/, "").replaceAll("\t", "    ");
      if (index < 2) return bold(line);
      return ({ "+": green, "-": red, "@": cyan }[line.charAt(0)] ?? String)(line);
    });
}
