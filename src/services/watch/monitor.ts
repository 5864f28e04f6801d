import { createServer, type Server } from "node:http";
import { formatEther } from "ethers";
import type { Follower } from "./chain/follower";
import type { Context } from "./context";
import type { Payer } from "./spending/payer";

export interface Health {
  ok: boolean;
  /** Sentences that are safe to print. */
  problems: string[];
  /** The last block that it has read. */
  block: number | undefined;
}

type Metric = [name: string, help: string, value: number | string | undefined | Map<number, number>];

/** Says how the watcher is, to a program and over HTTP. */
export class Monitor {
  /** The key's, in wei, when it was last read. */
  balance: bigint | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly payer: Payer | undefined,
  ) {}

  health(): Health {
    const { outbox, file } = this.context;
    const problems = [this.follower.problem(), file.failure, ...outbox.problems()].filter((each) => each !== undefined);
    return { ok: problems.length === 0, problems, block: file.state.place?.block };
  }

  createServer(): Server {
    return createServer(({ url = "", method }, response) => {
      const answer = (status: number, type: string, body: string): void =>
        void response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
      const path = method === "GET" || method === "HEAD" ? url.split("?")[0] : undefined;
      if (path === "/metrics") return answer(200, "text/plain; version=0.0.4; charset=utf-8", this.metrics());
      if (path !== "/healthz") return answer(404, "text/plain", "There are only GET /healthz and GET /metrics.\n");
      const health = this.health();
      answer(
        health.ok ? 200 : 503,
        "application/json",
        `${JSON.stringify({ ...health, block: health.block ?? null })}\n`,
      );
    });
  }

  /** In Prometheus' text format. A name that ends in `_total` is a counter. */
  private metrics(): string {
    const { follower, payer, balance } = this;
    const { sites, file, outbox, counters } = this.context;
    const { ok, block } = this.health();
    const metrics: Metric[] = [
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
      ["balance_ether", "The key's balance.", balance === undefined ? undefined : formatEther(balance)],
    ];
    return metrics
      .flatMap(([short, help, value]) => {
        if (value === undefined) return [];
        const name = `sitemint_watch_${short}`;
        const samples =
          value instanceof Map ? [...value].map(([status, count]) => `{status="${status}"} ${count}`) : [` ${value}`];
        const type = name.endsWith("_total") ? "counter" : "gauge";
        return [
          `# HELP ${name} ${help}\n`,
          `# TYPE ${name} ${type}\n`,
          ...samples.map((sample) => `${name}${sample}\n`),
        ];
      })
      .join("");
  }
}
