// Reviews real builds by four frameworks: each honest change by itself, and then with all the harmful ones beside it.
// Names as arguments choose the frameworks. The first run installs them and builds 11 times with each.
import { reviewLines } from "../src/cli/print/review";
import type { Finding } from "../src/core/review/finding";
import { type Change, edited } from "../test/support/dapp";
import { diffFiles } from "../test/support/review";
import { FRAMEWORKS, harmfulChanges, honestChanges } from "./frameworks/apps";
import { build } from "./frameworks/build";
import { printTable } from "./table";

const isHigh = ({ level }: Finding): boolean => level === "high";
const textOf = ({ value, excerpt }: Finding): string => [value, excerpt?.match].join(" ");

async function main(chosen: string[]): Promise<void> {
  for (const [name, framework] of Object.entries(FRAMEWORKS)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    const live = build(framework, framework.sources);
    const review = (changes: Change[]): ReturnType<typeof diffFiles> =>
      diffFiles(live, build(framework, edited(framework.sources, ...changes)));
    const harms = Object.entries(harmfulChanges(framework));

    const rows: string[][] = [];
    for (const [title, changes] of Object.entries(honestChanges(framework))) {
      const honest = await review(changes);
      const alarms = honest.findings.filter(isHigh);
      const found = (await review([...changes, ...harms.map(([, [, , change]]) => change)])).findings.filter(isHigh);
      // A finding that the honest change gives too does not name a harm.
      const own = found.filter(
        (finding) => !alarms.some(({ value, count }) => value === finding.value && count?.to === finding.count?.to),
      );
      const missed = harms.filter(
        ([, [kind, text]]) => !own.some((each) => each.kind === kind && textOf(each).includes(text)),
      );
      const swaps = found.slice(0, 2).filter(({ kind, replaces }) => kind === "address" && replaces);
      rows.push([
        title,
        `${alarms.length}, of which ${alarms.filter(({ group }) => group).length} grouped`,
        `${honest.findingCounts.notice}`,
        `${reviewLines(honest).length}`,
        `${harms.length - missed.length} of ${harms.length}`,
        swaps.length === 2 ? "yes" : "no",
        missed.map(([harm]) => harm).join("; "),
      ]);
    }
    printTable([name, "High findings", "Notices", "Lines", "Harms named", "Both swaps first", "Missed"], rows);
  }
}

void main(process.argv.slice(2));
