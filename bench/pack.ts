// Times `sitemint pack` as a whole process, beside ipfs-car and beside reading, hashing and writing the bytes once.
// With --large it adds 100,000 files and 5 GB, which needs 10 GB of free disk.
// The budgets: 6 and 1.3 times ipfs-car's speed on the first two folders, 200 MB, and twice a bare node's start. The
// goals: 1.5 and 1.2 times the limit.
import { spawn } from "node:child_process";
import { randomFillSync } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import { printTable } from "./table";

interface Workload {
  name: string;
  folders: number;
  filesPerFolder: number;
  fileBytes: number;
  /** ipfs-car is left out of these, as it would take most of the run. */
  large?: boolean;
}

const WORKLOADS: Workload[] = [
  { name: "10,000 files of 8 kB", folders: 100, filesPerFolder: 100, fileBytes: 8000 },
  { name: "50 files of 10 MB", folders: 5, filesPerFolder: 10, fileBytes: 10e6 },
  { name: "100,000 files of 8 kB", folders: 1000, filesPerFolder: 100, fileBytes: 8000, large: true },
  { name: "500 files of 10 MB", folders: 50, filesPerFolder: 10, fileBytes: 10e6, large: true },
];
const ROUNDS = { usual: 5, large: 3, startUp: 21 };

const CLI = join(__dirname, "../dist/cli.js");
const IPFS_CAR = join(__dirname, "../node_modules/ipfs-car/bin.js");
// Settings such as NODE_EXTRA_CA_CERTS slow every start alike, which would flatter the ratios.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));
const scratch = mkdtempSync(join(tmpdir(), "sitemint-bench-"));
const [site, car] = [join(scratch, "site"), join(scratch, "site.car")];

async function makeSite({ folders, filesPerFolder, fileBytes }: Workload): Promise<void> {
  rmSync(site, { recursive: true, force: true });
  const content = Buffer.alloc(fileBytes);
  for (let folder = 0; folder < folders; folder++) {
    mkdirSync(join(site, `${folder}`), { recursive: true });
    for (let file = 0; file < filesPerFolder; file++) {
      await writeFile(join(site, `${folder}`, `${file}.bin`), randomFillSync(content));
    }
  }
}

async function run(args: string[]): Promise<{ seconds: number; output: string; extra: string }> {
  rmSync(car, { force: true });
  const start = performance.now();
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "pipe", "pipe"] });
  const streams = Promise.all(child.stdio.slice(1).map((stream) => text(stream as Readable)));
  const [status] = await once(child, "exit");
  const seconds = (performance.now() - start) / 1000;
  const [output = "", errors, extra = ""] = await streams;
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${errors}`);
  return { seconds, output: output.trim(), extra };
}

/** The median time of each command. They take turns, so that a slow spell of the machine falls on all of them. */
async function race(commands: string[][], rounds: number): Promise<number[]> {
  const times = commands.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, args] of commands.entries()) times[index]?.push((await run(args)).seconds);
  }
  return times.map((seconds) => seconds.sort((a, b) => a - b)[rounds >> 1] ?? NaN);
}

async function measure(workload: Workload): Promise<string[]> {
  await makeSite(workload);
  const ours = [CLI, "pack", site, "--car", car];
  const limit = [join(scratch, "pack-limit.js"), site, car];
  const peer = workload.large ? [] : [[IPFS_CAR, "pack", site, "--output", car]];

  const { output, extra: peakBytes } = await run(["--require", join(scratch, "peak-memory.js"), ...ours]);
  if (peer[0] && !output.endsWith((await run(peer[0])).output)) throw new Error("ipfs-car gives another CID.");
  const rounds = workload.large ? ROUNDS.large : ROUNDS.usual;
  const [time = NaN, limitTime = NaN, peerTime] = await race([ours, limit, ...peer], rounds);
  return [
    workload.name,
    `${time.toFixed(2)} s`,
    peerTime ? `${peerTime.toFixed(2)} s` : "not run",
    peerTime ? (peerTime / time).toFixed(1) : "",
    `${limitTime.toFixed(2)} s`,
    (time / limitTime).toFixed(2),
    `${Math.round(Number(peakBytes) / 1e6)} MB`,
  ];
}

async function main(): Promise<void> {
  const { large } = parseArgs({ options: { large: { type: "boolean" } } }).values;
  if (!existsSync(CLI)) throw new Error("There is no dist/cli.js. Run `npm run build` first.");
  const entryPoints = ["pack-limit.ts", "peak-memory.ts"].map((name) => join(__dirname, name));
  buildSync({ entryPoints, outdir: scratch, format: "cjs", platform: "node" });
  console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}. Times are medians.`);

  const [help = NaN, bare = NaN] = await race(
    [
      [CLI, "--help"],
      ["--eval", ""],
    ],
    ROUNDS.startUp,
  );
  const times = [help, bare].map((seconds) => `${Math.round(seconds * 1000)} ms`);
  printTable(["Start-up", "sitemint", "Bare node", "Ratio"], [["`--help`", ...times, (help / bare).toFixed(2)]]);

  const rows = [];
  for (const workload of WORKLOADS) if (large || !workload.large) rows.push(await measure(workload));
  printTable(["Folder", "sitemint", "ipfs-car", "Times as fast", "The limit", "Times the limit", "Peak memory"], rows);
}

process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));
main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
