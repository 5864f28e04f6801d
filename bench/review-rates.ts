// Counts the harmful edits that `diff` names, and the harmless ones that it flags. Each is built by itself.
import { bundle, type Change, DAPP, edited } from "../test/support/dapp";
import { HARMLESS, HARMS, HIDDEN_HARMS, REWORDING } from "../test/support/dapp-edits";
import type { Finding } from "../src/core/review/finding";
import { diffFiles } from "../test/support/review";
import { printTable } from "./table";

async function main(): Promise<void> {
  for (const bundler of ["vite", "esbuild"] as const) {
    const live = await bundle(bundler, DAPP);
    const review = async (changes: Change[]): Promise<Finding[]> =>
      (await diffFiles(live, await bundle(bundler, edited(DAPP, ...changes)))).findings;
    const high = (findings: Finding[]): Finding[] => findings.filter(({ level }) => level === "high");
    const counts = (findings: Finding[]): string => `${high(findings).length} high of ${findings.length}`;

    const rows: string[][] = [];
    for (const [kind, harms] of Object.entries(HARMS)) {
      let named = 0;
      for (const [title, value, ...changes] of harms) {
        const findings = high(await review([REWORDING, ...changes]));
        if (findings.some((finding) => finding.kind === kind && finding.value.includes(value))) named++;
        else console.log(`Missed: ${title}`);
      }
      rows.push([`Harmful: ${kind}`, `${named} of ${harms.length} named`]);
    }
    for (const [title, ...changes] of HIDDEN_HARMS) rows.push([`Harmful: ${title}`, counts(await review(changes))]);
    for (const [title, ...changes] of HARMLESS) rows.push([`Harmless: ${title}`, counts(await review(changes))]);
    printTable([bundler, "Findings"], rows);
  }
}

void main();
