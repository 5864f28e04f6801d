// Counts the bytes to and from a real Kubo when one page of a 100 MB site changes. It fails over the budget.
// With --large it also takes the peak memory of uploads to three providers at once, which needs 7 GB of free disk.
import { spawn } from "node:child_process";
import { randomFillSync } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { connect, createServer } from "node:net";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import type { Context } from "mocha";
import { startLocalChain } from "../scripts/start/local-chain";
import { tempDir } from "../test/support/folders";
import { listenOnLoopback } from "../test/support/http";
import { startKuboDaemon } from "../test/support/kubo";
import { printTable } from "./table";

const CLI = join(__dirname, "../dist/cli.js");
const BUDGET_BYTES = 1e6;

interface Layout {
  name: string;
  files: number;
  pathOf(index: number): string;
}

const LAYOUTS: Layout[] = [
  { name: "1,000 files in 20 folders", files: 1000, pathOf: (index) => `${index % 20}/page-${index}.bin` },
  { name: "10,000 files in one folder, which is sharded", files: 10_000, pathOf: (index) => `page-${index}.bin` },
  { name: "4,000 files in one folder, just short of that", files: 4000, pathOf: (index) => `page-${index}.bin` },
];

function makeSite({ files, pathOf }: Omit<Layout, "name">, bytes: number): string {
  const folder = tempDir();
  const content = Buffer.alloc(bytes / files);
  for (let index = 0; index < files; index++) {
    mkdirSync(dirname(join(folder, pathOf(index))), { recursive: true });
    writeFileSync(join(folder, pathOf(index)), randomFillSync(content));
  }
  writeFileSync(join(folder, "index.html"), "<p>Home");
  return folder;
}

/** Runs the command as a fresh CI machine would, with an empty block store, and gives its peak memory. */
async function sitemint(args: string[], variables: Record<string, string>): Promise<number> {
  const outdir = tempDir();
  buildSync({ entryPoints: [join(__dirname, "peak-memory.ts")], outdir, format: "cjs", platform: "node" });
  const child = spawn(process.execPath, ["--require", join(outdir, "peak-memory.js"), CLI, ...args], {
    cwd: outdir,
    env: { ...variables, SITEMINT_STORE: tempDir() },
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const streams = Promise.all(child.stdio.slice(2).map((stream) => text(stream as Readable)));
  const [[status], [errors, peak]] = await Promise.all([once(child, "exit"), streams]);
  if (status !== 0) throw new Error(`sitemint ${args[0]} failed: ${errors}`);
  return Number(peak);
}

/** Counts at the socket, so that addresses and headers are included. */
async function startCounter(target: URL): Promise<{ url: string; take(): number }> {
  let bytes = 0;
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    near.pipe(far).pipe(near);
    for (const socket of [near, far]) {
      socket.on("data", (chunk) => (bytes += chunk.length)).on("error", () => [near, far].map((end) => end.destroy()));
    }
  });
  return { url: `http://127.0.0.1:${await listenOnLoopback(server)}`, take: () => ([bytes, (bytes = 0)] as const)[0] };
}

/** Answers as Pinata and IPFS Cluster do, and keeps nothing. With no site, an upload's name is its CID. */
async function startSink(): Promise<string> {
  const uploaded = { pinata: "", cluster: "" };
  const server = createHttpServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? "", "http://sink");
    let offset = Number(request.headers["upload-offset"] ?? 0);
    for await (const chunk of request) offset += chunk.length;
    const name = /filename (\S+?),/.exec(String(request.headers["upload-metadata"]))?.[1];
    if (name) uploaded.pinata = atob(name);
    if (pathname === "/add") uploaded.cluster = searchParams.get("name") ?? "";
    const status = pathname === `/pins/${uploaded.cluster}` ? "pinned" : "unpinned";
    const reply = { cid: uploaded.cluster, peer_map: { a: { status } }, data: { files: [{ cid: uploaded.pinata }] } };
    response.writeHead(200, { location: "/upload", "upload-offset": offset }).end(JSON.stringify(reply));
  });
  return `http://127.0.0.1:${await listenOnLoopback(server)}`;
}

async function measureTraffic(kubo: string): Promise<boolean> {
  const { rpcUrl, privateKey } = await startLocalChain(() => console.log("Compiling the contracts"));
  const counter = await startCounter(new URL(kubo));
  const env = { SITEMINT_RPC_URL: rpcUrl, SITEMINT_PRIVATE_KEY: privateKey, SITEMINT_KUBO: counter.url };
  const rows: [string, number, number][] = [];
  for (const [index, layout] of LAYOUTS.entries()) {
    const [folder, site] = [makeSite(layout, 100e6), `site${index}.sites.eth`];
    await sitemint(["mint", site, folder], env);
    const first = counter.take();
    writeFileSync(join(folder, layout.pathOf(0)), randomFillSync(Buffer.alloc(5000)));
    await sitemint(["publish", folder, "--site", site], env);
    rows.push([layout.name, first, counter.take()]);
  }
  printTable(
    ["A site of 100 MB", "First publish", "One page of 5 kB changed"],
    rows.map(([name, first, next]) => [name, `${Math.round(first / 1e6)} MB`, `${Math.round(next / 1e3)} kB`]),
  );
  return rows.every(([, , next]) => next <= BUDGET_BYTES);
}

async function measureMemory(kubo: string): Promise<void> {
  const sink = await startSink();
  const env = {
    SITEMINT_KUBO: kubo,
    SITEMINT_PROVIDER: `pinata=${sink},cluster=${sink}`,
    SITEMINT_PINATA_TOKEN: "any",
  };
  const rows = [];
  for (const bytes of [200e6, 2e9]) {
    const folder = makeSite({ files: bytes / 10e6, pathOf: (index) => `${index}.bin` }, bytes);
    rows.push([`${bytes / 1e9} GB`, `${Math.round((await sitemint(["pin", folder], env)) / 1e6)} MB`]);
  }
  printTable(["Uploaded to each of three", "Peak memory"], rows);
}

async function main(): Promise<boolean> {
  const { large } = parseArgs({ options: { large: { type: "boolean" } } }).values;
  // A test would be skipped without Kubo. This cannot be.
  process.env.CI = "true";
  const { url } = await startKuboDaemon({} as Context);
  const withinBudget = await measureTraffic(url);
  if (large) await measureMemory(url);
  return withinBudget;
}

process.on("SIGINT", () => process.exit(130));
void main().then((withinBudget) => process.exit(withinBudget ? 0 : 1));
