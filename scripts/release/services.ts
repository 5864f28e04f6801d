import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { ROUTES } from "../../console/src/routes";
import { bin, exports } from "../../package.json";
import { MODES } from "../../src/cli/action/modes";
import type { Surface } from "./surface";

interface ActionFile {
  inputs: Record<string, { required?: boolean; default?: string }>;
  outputs: Record<string, unknown>;
}

// The tests of the watcher and of the console hold the running programs to these lists.
export const WATCHER_ROUTES = ["GET /healthz", "GET /metrics", "POST /relay"];
export const WATCHER_METRICS = [
  "healthy",
  "sites",
  "block",
  "head_block",
  "last_sync_timestamp_seconds",
  "pending_builds",
  "alerts_queued",
  "alerts_delivered_total",
  "alerts_dropped_total",
  "delivery_failures_total",
  "transactions_total",
  "relay_requests_total",
  "budget_ether",
  "spent_ether",
  "balance_ether",
].map((name) => `sitemint_watch_${name}`);

/** What workflows, monitors, links and imports name: the Action, the watcher's servers, the console and the package. */
export function serviceSurface(): Surface {
  const action = parse(readFileSync(join(__dirname, "..", "..", "action.yml"), "utf8")) as ActionFile;
  const inputs = Object.entries(action.inputs);
  const offers = [
    ...inputs.map(([name, input]) => `action input ${name}${input.default ? `: default ${input.default}` : ""}`),
    ...Object.keys(action.outputs).map((name) => `action output ${name}`),
    ...[...MODES.keys()].map((mode) => `action mode ${mode}`),
    ...[...WATCHER_ROUTES, ...WATCHER_METRICS].map((name) => `watch ${name}`),
    ...Object.values(ROUTES).map((route) => `console ${route}`),
    ...Object.keys(exports).map((path) => `package export ${path}`),
    ...Object.keys(bin).map((name) => `package command ${name}`),
  ];
  return { offers, demands: { action: inputs.filter(([, { required }]) => required).map(([name]) => name) } };
}
