import { createServer, type Server } from "node:http";
import { formatEther } from "ethers";
import type { Pass } from "./pass";

export interface Health {
  ok: boolean;
  /** Sentences that are safe to print. */
  problems: string[];
  /** The last block that it has read. */
  block: number | undefined;
}

type Metric = [name: string, help: string, value: number | string | undefined | Map<number, number>];

export function healthOf({ context: { outbox, file }, follower }: Pass): Health {
  const problems = [follower.problem(), file.failure?.message, ...outbox.problems()].filter(
    (each) => each !== undefined,
  );
  return { ok: problems.length === 0, problems, block: file.state.place?.block };
}

export function createMonitorServer(pass: Pass): Server {
  return createServer(({ url = "", method }, response) => {
    const answer = (status: number, type: string, body: string): void =>
      void response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
    const path = method === "GET" || method === "HEAD" ? url.split("?")[0] : undefined;
    if (path === "/metrics")
      return answer(200, "text/plain; version=0.0.4; charset=utf-8", metricsOf(pass).map(formatMetric).join(""));
    if (path !== "/healthz") return answer(404, "text/plain", "There are only GET /healthz and GET /metrics.\n");
    const health = healthOf(pass);
    const body = JSON.stringify({ ...health, block: health.block ?? null });
    answer(health.ok ? 200 : 503, "application/json", `${body}\n`);
  });
}

function metricsOf(pass: Pass): Metric[] {
  const { follower, payer } = pass;
  const { sites, file, outbox, counters } = pass.context;
  const { ok, block } = healthOf(pass);
  return [
    ["healthy", "1 if /healthz passes.", Number(ok)],
    ["sites", "Sites that are followed.", sites.ids.size],
    ["block", "The last block that was read.", block],
    ["head_block", "The node's newest block.", follower.head?.number],
    ["last_sync_timestamp_seconds", "When it was last up to date.", follower.currentAt && follower.currentAt / 1000],
    ["pending_builds", "Builds that are pending.", file.state.builds.filter(({ pending }) => pending).length],
    ["alerts_queued", "Alerts that a target still lacks.", outbox.queued.length],
    ["alerts_delivered_total", "Deliveries, one for each target.", counters.alertsDelivered],
    ["alerts_dropped_total", "Alerts that a failing target will never get.", counters.alertsDropped],
    ["delivery_failures_total", "Tries at a delivery that failed.", counters.deliveryFailures],
    ["transactions_total", "Transactions that were signed.", counters.transactions],
    ["relay_requests_total", "Answers of the relay, by HTTP status.", counters.relayAnswers],
    ["budget_ether", "The most to spend in 24 hours.", payer && formatEther(payer.budget)],
    ["spent_ether", "Spent or at stake in the last 24 hours.", payer && formatEther(payer.spent)],
    ["balance_ether", "The key's balance.", payer?.balance === undefined ? undefined : formatEther(payer.balance)],
  ];
}

/** In Prometheus' text format. A name that ends in `_total` is a counter. */
function formatMetric([shortName, help, value]: Metric): string {
  if (value === undefined) return "";
  const name = `sitemint_watch_${shortName}`;
  const type = name.endsWith("_total") ? "counter" : "gauge";
  const samples =
    value instanceof Map ? [...value].map(([status, count]) => `{status="${status}"} ${count}`) : [` ${value}`];
  const lines = [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...samples.map((sample) => name + sample)];
  return `${lines.join("\n")}\n`;
}
