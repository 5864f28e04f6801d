// Measures `diff`: its time over that of parsing the scripts that it reads, and its memory, at two sizes.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { bundle, DAPP, edited } from "../test/support/dapp";
import { REWORDING } from "../test/support/dapp-edits";
import { makeFolder } from "../test/support/folders";
import { printTable } from "./table";

const BUDGET = { timesParsing: 3, megabytes: 400, timesAtTenfold: 12, patchBytes: 4000 };
const CLI = join(__dirname, "../dist/cli.js");
const scratch = mkdtempSync(join(tmpdir(), "sitemint-bench-"));
const PEAK_MEMORY = join(scratch, "peak-memory.js");

/** Both are timed inside a new process, once their modules are loaded, in CPU time: the machine may have other work. */
const TIMED = `
  const [task, ...folders] = process.argv.slice(1);
  const { readdirSync, readFileSync } = require("node:fs");
  const { parse } = require("acorn");
  const { diffCids, packFolder } = require("./dist");
  (async () => {
    const blocks = new Map();
    const store = { get: async (cid) => blocks.get(cid), put: async (cid, bytes) => blocks.set(cid, Buffer.from(bytes)) };
    const cids = [];
    for (const folder of task === "diff" ? folders : []) cids.push((await packFolder({ folder, store })).cid);
    const start = process.cpuUsage();
    if (task === "diff") await diffCids({ storage: { store }, from: cids[0], to: cids[1] });
    for (const folder of task === "parse" ? folders : []) {
      for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".js"))) {
        parse(readFileSync(folder + "/" + name, "utf8"), { ecmaVersion: "latest", sourceType: "module" });
      }
    }
    const { user, system } = process.cpuUsage(start);
    console.log((user + system) / 1e6);
  })();`;

function node(args: string[]): { stdout: string; extra: string } {
  const { status, output } = spawnSync(process.execPath, args, {
    cwd: join(__dirname, ".."),
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  if (status !== 0) throw new Error("A measured process failed.");
  return { stdout: output[1] ?? "", extra: output[3] ?? "" };
}

function seconds(task: string, folders: string[], rounds: number): number {
  const times = Array.from({ length: rounds }, () => Number(node(["-e", TIMED, task, ...folders]).stdout));
  return times.sort((a, b) => a - b)[rounds >> 1] ?? NaN;
}

/** Two builds of so many scripts, each of which is renamed and has one string changed. */
function builds(code: string, files: number): string[] {
  return ["1", "2"].map((side) => {
    const folder = join(scratch, side);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    writeFileSync(join(folder, "index.html"), "");
    for (let n = 0; n < files; n++)
      writeFileSync(join(folder, `part${n}-AbCdEfG${side}.js`), `${code};show("${n} ${side}")`);
    return folder;
  });
}

async function main(): Promise<void> {
  buildSync({ entryPoints: [join(__dirname, "peak-memory.ts")], outfile: PEAK_MEMORY, format: "cjs" });
  const app = [makeFolder(await bundle("vite", DAPP)), makeFolder(await bundle("vite", edited(DAPP, REWORDING)))];
  const assets = join(app[0] ?? "", "assets");
  const chunk = readFileSync(join(assets, readdirSync(assets).find((name) => /^index.*js$/.test(name)) ?? ""), "utf8");
  const code = `${chunk.replace(/export\{[^}]*\};|\/\/# sourceMappingURL.*/g, "")}\n`;
  const copies = (bytes: number): number => Math.round(bytes / code.length);
  const workloads: [string, () => string[], number][] = [
    ["The app, with a heading reworded", () => app, 5],
    ["20 MB in 2 scripts", () => builds(`(()=>{${code}})();`.repeat(copies(10e6)), 2), 3],
    [`20 MB in ${copies(20e6)} scripts`, () => builds(code, copies(20e6)), 3],
    [`200 MB in ${10 * copies(20e6)} scripts`, () => builds(code, 10 * copies(20e6)), 1],
  ];

  const results = workloads.map(([name, make, rounds]) => {
    const folders = make();
    const [diff, parse] = [seconds("diff", folders, rounds), seconds("parse", folders, rounds)];
    return { name, diff, parse, megabytes: Number(node(["-r", PEAK_MEMORY, CLI, "diff", ...folders]).extra) / 1e6 };
  });
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
  printTable(
    ["Changed in each build", "`diff`", "Parsing", "Ratio", "Memory"],
    results.map(({ name, diff, parse, megabytes }) => [
      name,
      `${diff.toFixed(2)} s`,
      `${parse.toFixed(2)} s`,
      (diff / parse).toFixed(2),
      `${Math.round(megabytes)} MB`,
    ]),
  );

  const measured: typeof BUDGET = {
    timesParsing: Math.max(...results.map(({ diff, parse }) => diff / parse)),
    megabytes: Math.max(...results.slice(1, 3).map(({ megabytes }) => megabytes)),
    timesAtTenfold: (results[3]?.diff ?? NaN) / (results[2]?.diff ?? NaN),
    patchBytes: Buffer.byteLength(node([CLI, "diff", ...app, "--patch"]).stdout),
  };
  const names = Object.keys(BUDGET) as (keyof typeof BUDGET)[];
  printTable(
    ["", "Measured", "Budget"],
    names.map((name) => [name, measured[name].toFixed(1), BUDGET[name]]),
  );
  if (names.some((name) => !(measured[name] <= BUDGET[name]))) process.exitCode = 1;
}

main().finally(() => rmSync(scratch, { recursive: true, force: true }));
