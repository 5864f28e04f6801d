import { parse } from "yaml";
import { bin, exports } from "../../package.json";
import { manualRows, readPage } from "./manual";
import type { Surface } from "./surface";

interface ActionFile {
  inputs: Record<string, { required?: boolean; default?: string }>;
  outputs: Record<string, unknown>;
}

const WATCH = "docs/watch.md";

/** As the manual gives them. The watcher's tests hold it to exactly these. */
export function watcherRoutes(): string[] {
  const found = readPage(WATCH).matchAll(/`(POST )?(\/\w+)`/g);
  return [...new Set([...found].map(([, method = "GET ", path]) => method + path))].sort();
}

export function watcherMetrics(): string[] {
  const rows = manualRows("Health", WATCH);
  return rows.flatMap(([, names = []]) => names.map((name) => `sitemint_watch_${name}`));
}

/** What workflows, monitors, links and imports name: the Action, the watcher's servers, the console and the package. */
export function serviceSurface(): Surface {
  const action = parse(readPage("action.yml")) as ActionFile;
  const inputs = Object.entries(action.inputs);
  const offers = [
    ...inputs.map(([name, input]) => `action input ${name}${input.default ? `: default ${input.default}` : ""}`),
    ...Object.keys(action.outputs).map((name) => `action output ${name}`),
    ...firstCells(manualRows("The GitHub Action", "docs/action.md")).map((mode) => `action mode ${mode}`),
    ...[...watcherRoutes(), ...watcherMetrics()].map((name) => `watch ${name}`),
    ...firstCells(manualRows("Pages", "docs/console.md")).map((route) => `console ${route}`),
    ...Object.keys(exports).map((path) => `package export ${path}`),
    ...Object.keys(bin).map((name) => `package command ${name}`),
  ];
  return { offers, demands: { action: inputs.filter(([, { required }]) => required).map(([name]) => name) } };
}

function firstCells(rows: string[][][]): string[] {
  return rows.flatMap(([names = []]) => names);
}
