import { figureTable } from "../table";
import type { Scaling } from "./scaling";

export interface Snapshot {
  gas: Record<string, number>;
  /** The same operations under the Amsterdam fork, which only `npm run amsterdam` measures. */
  amsterdam: Record<string, number>;
  scaling: Scaling;
  sizes: Record<string, number>;
}

interface GasTarget {
  /** The benchmark fails above this. */
  budget: number;
  /** The same job on Fleek's Non-Fungible Apps, and on the ENS public resolver alone. */
  fleek?: number;
  ens?: number;
}

const TARGETS: Record<string, GasTarget> = {
  "Mint with a first build": { budget: 330_000, fleek: 536_785, ens: 495_274 },
  "Mint with the image": { budget: 560_000, fleek: 1_294_064 },
  Publish: { budget: 103_500, fleek: 256_761, ens: 77_549 },
  "Roll back": { budget: 57_000, ens: 77_549 },
  "First transfer, to a new holder": { budget: 90_000, fleek: 91_046 },
  "First grant of a role": { budget: 100_000, fleek: 59_884, ens: 47_171 },
  "`tokenURI`, no image": { budget: 470_000, fleek: 1_889_271 },
  "Resolve a content hash": { budget: 60_000, ens: 31_603 },
  "Publish under a threshold": { budget: 110_000 },
  Approve: { budget: 70_000 },
  "Promote with two approvals": { budget: 82_000 },
  "`tokenURI`, largest and worst profile": { budget: 16_000_000 },
};

/** How far an operation's cost may differ between 10 and 1,000 of anything. */
const FLATNESS = 0.01;

const figure = (value?: number): string => value?.toLocaleString("en-US") ?? "";

/** The snapshot as Markdown, by the name of its place in the manual. */
export function tablesOf({ gas, amsterdam, scaling, sizes }: Snapshot): Record<string, string> {
  const operations = Object.keys(Object.values(scaling)[0] ?? {});
  return {
    gas: figureTable(
      ["Operation", "Osaka", "Amsterdam", "Fleek", "Plain ENS"],
      Object.entries(gas).map(([name, used]) => {
        const { fleek, ens } = TARGETS[name] ?? {};
        return [name, ...[used, amsterdam[name], fleek, ens].map(figure)];
      }),
    ),
    scaling: figureTable(
      ["With", ...operations],
      Object.entries(scaling).flatMap(([what, costs]) =>
        [10, 1000].map((count, i) => [
          `${figure(count)} ${what}`,
          ...Object.values(costs).map((pair) => figure(pair[i])),
        ]),
      ),
    ),
    sizes: figureTable(
      ["Contract", "Bytes"],
      Object.entries(sizes).map(([name, bytes]) => [`\`${name}\``, figure(bytes)]),
    ),
  };
}

export function problemsOf({ gas, scaling }: Snapshot): string[] {
  const overBudget = Object.entries(TARGETS)
    .filter(([name, { budget }]) => !((gas[name] ?? NaN) <= budget))
    .map(([name, { budget }]) => `${name} takes ${figure(gas[name])} gas, and its budget is ${figure(budget)}.`);
  const growing = Object.entries(scaling).flatMap(([what, costs]) =>
    Object.entries(costs)
      .filter(([, [ten, thousand]]) => !(Math.abs(thousand / ten - 1) <= FLATNESS))
      .map(
        ([name, [ten, thousand]]) =>
          `${name} takes ${figure(ten)} gas with 10 ${what}, ${figure(thousand)} with 1,000.`,
      ),
  );
  return [...overBudget, ...growing];
}
