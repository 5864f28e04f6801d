import { figureTable } from "../table";
import type { Operations } from "./operations";
import type { Scaling } from "./scaling";
import { FLATNESS, TARGETS } from "./targets";

export interface Snapshot extends Operations {
  scaling: Scaling;
  sizes: Record<string, number>;
}

const figure = (value?: number): string => value?.toLocaleString("en-US") ?? "";

/** The snapshot as Markdown, by the name of its place in the manual. */
export function tablesOf({ gas, footprints, scaling, sizes }: Snapshot): Record<string, string> {
  const operations = Object.keys(Object.values(scaling)[0] ?? {});
  return {
    gas: figureTable(
      ["Operation", "Gas", "Fleek", "Plain ENS"],
      Object.entries(gas).map(([name, used]) => {
        const { fleek, ens } = TARGETS[name] ?? {};
        return [name, ...[used, fleek, ens].map(figure)];
      }),
    ),
    footprints: figureTable(
      ["Operation", "New slots", "New code bytes"],
      Object.entries(footprints).map(([name, { newSlots, codeBytes }]) => [name, figure(newSlots), figure(codeBytes)]),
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
