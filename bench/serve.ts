// Loads `sitemint serve`, against a local chain, and a plain Node file server with the same site.
// It takes about four minutes, and fails on an error or below half the plain server's rate.
import { fork } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { startLocalChain } from "../scripts/start/local-chain";
import { openScratch } from "../scripts/start/setup";
import { connect } from "../src/core/chain/rpc/connect";
import { findCollection } from "../src/core/site/find";
import { signerFromKey } from "../src/node/keys";
import { openStore } from "../src/node/store/store";
import { mint } from "../src/node/publish/publish";
import { CONNECTIONS, type Load, load, type Probe } from "./serve-load";
import type { Memory } from "./serve-memory";
import { printTable } from "./table";

interface Server {
  port: number;
  memory(): Promise<Memory>;
}

const CLI = join(__dirname, "../dist/cli.js");
const SITE = join(__dirname, "../node_modules/swagger-ui-dist");
const HOST = "bench.localhost";
const ROUNDS = 3;
const SECONDS = { warmUp: 1, round: 3, memory: 10 };
const MEMORY_SAMPLES = 6;
const LEAST_RATIO = 0.5;

const scratch = openScratch();
const names = readdirSync(SITE).filter((name) => !name.startsWith("."));
const WORKLOADS: Record<string, string[]> = {
  "Its page, of under 1 kB": ["index.html"],
  "Its style sheet": ["swagger-ui.css"],
  [`All ${names.length} files in turn`]: names,
};

/** The chain is in this process, and so shares a core with the load. */
async function deploySite(): Promise<string[]> {
  const { rpcUrl, router, privateKey } = await startLocalChain(() => console.error("Compiling the contracts..."));
  const collection = await findCollection({ chain: await connect({ rpcUrl }), parent: router });
  const directory = join(scratch, "store");
  const storage = { store: await openStore({ directory }) };
  const via = { mode: "send", signer: signerFromKey(privateKey) } as const;
  await mint({ collection, label: "bench", source: SITE, storage, commit: "", via });
  return ["--rpc", rpcUrl, "--parent", collection.parent, "--store", directory];
}

async function startServer(script: string, args: string[]): Promise<Server> {
  const execArgv = ["--expose-gc", "--require", join(scratch, "serve-memory.js")];
  const child = fork(script, args, { execArgv, cwd: scratch, env: {}, silent: true });
  let log = "";
  child.stderr?.on("data", (data) => (log += data));
  const port = await new Promise<number>((resolve, reject) => {
    child.stdout?.once("data", (line) => JSON.parse(line).port && resolve(JSON.parse(line).port));
    child.on("close", () => reject(new Error(`${script} stopped: ${log}`)));
  });
  return { port, memory: () => new Promise((resolve) => child.once("message", resolve).send("memory")) };
}

function inTurn(files: string[]): () => Probe {
  const probes = files.map((name) => ({
    host: HOST,
    path: `/${name}`,
    status: 200,
    bytes: statSync(join(SITE, name)).size,
  }));
  let count = 0;
  return () => probes[count++ % probes.length] as Probe;
}

/** Each server's medians. They take turns, so that a slow spell of the machine falls on both. */
async function race(servers: Server[], files: string[]): Promise<Load[]> {
  const loads = servers.map((): Load[] => []);
  for (const { port } of servers) await load(port, SECONDS.warmUp, inTurn(files));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, { port }] of servers.entries())
      loads[index]?.push(await load(port, SECONDS.round, inTurn(files)));
  }
  const median = (values: number[]): number => values.sort((a, b) => a - b)[ROUNDS >> 1] ?? NaN;
  return loads.map((rounds) => ({
    perSecond: median(rounds.map(({ perSecond }) => perSecond)),
    slowestMs: median(rounds.map(({ slowestMs }) => slowestMs)),
    errors: rounds.reduce((sum, { errors }) => sum + errors, 0),
  }));
}

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

/** Whether the gateway kept up, with no error. */
async function compareRates(gateway: Server, plain: Server): Promise<boolean> {
  const rows = [];
  let passed = true;
  for (const [name, files] of Object.entries(WORKLOADS)) {
    const [ours, theirs] = (await race([gateway, plain], files)) as [Load, Load];
    const [ratio, errors] = [ours.perSecond / theirs.perSecond, ours.errors + theirs.errors];
    const rates = [ours, theirs].map(({ perSecond }) => Math.round(perSecond).toLocaleString("en"));
    const times = [ours, theirs].map(({ slowestMs }) => `${slowestMs.toFixed(1)} ms`);
    rows.push([name, ...rates, ratio.toFixed(2), ...times, (ours.slowestMs / theirs.slowestMs).toFixed(2), errors]);
    passed &&= ratio >= LEAST_RATIO && errors === 0;
  }
  printTable(
    ["swagger-ui-dist", "Requests a second", "Plain", "Ratio", "Slowest 1%", "Plain", "Ratio", "Errors"],
    rows,
  );
  return passed;
}

/** Whether there was no error. */
async function watchMemory(gateway: Server): Promise<boolean> {
  const file = inTurn(names);
  let count = 0;
  const stranger = (): Probe => {
    if (++count % 64 === 0) return { host: `site-${count}.localhost`, path: "/", status: 404 };
    return count % 2 ? { host: HOST, path: `/${count}/../${"x".repeat(200)}/../index.html`, status: 200 } : file();
  };
  const rows = [];
  let passed = true;
  for (const [name, probe] of Object.entries({ "All files": file, "With ever new paths and hosts": stranger })) {
    const samples: Memory[] = [];
    let errors = 0;
    for (let sample = 0; sample < MEMORY_SAMPLES; sample++) {
      errors += (await load(gateway.port, SECONDS.memory, probe)).errors;
      samples.push(await gateway.memory());
    }
    const resident = Math.max(...samples.map((sample) => sample.resident));
    rows.push([name, ...[...samples.map(({ held }) => held), resident].map(megabytes), errors]);
    passed &&= errors === 0;
  }
  const moments = Array.from({ length: MEMORY_SAMPLES }, (_, sample) => `${(sample + 1) * SECONDS.memory} s`);
  printTable(["Memory held after", ...moments, "Most resident", "Errors"], rows);
  return passed;
}

async function main(): Promise<boolean> {
  if (!existsSync(CLI)) throw new Error("There is no dist/cli.js. Run `npm run build` first.");
  const entryPoints = ["serve-plain.ts", "serve-memory.ts"].map((name) => join(__dirname, name));
  buildSync({ entryPoints, outdir: scratch, format: "cjs", platform: "node" });
  const gateway = await startServer(CLI, ["serve", "--port", "0", "--json", ...(await deploySite())]);
  const plain = await startServer(join(scratch, "serve-plain.js"), [SITE]);
  const machine = `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}`;
  console.log(`${machine}, with ${CONNECTIONS} connections. Figures are medians of ${ROUNDS} rounds.`);
  return [await compareRates(gateway, plain), await watchMemory(gateway)].every(Boolean);
}

process.on("SIGINT", () => process.exit(130));
main().then(
  (passed) => process.exit(passed ? 0 : 1),
  (error: Error) => {
    console.error(error.message);
    process.exit(1);
  },
);
