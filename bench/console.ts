// `npm run bench:console`: the bytes that a browser fetches for the console, gzipped. It fails over the budget.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildConsole } from "../scripts/build/console";
import { printTable } from "./table";

const BUDGET_KB = 300;

async function main(folder: string): Promise<void> {
  await buildConsole(folder);
  const kilobytes = (paths: string[]): number =>
    Math.round(paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(folder, path))).length, 0) / 1000);
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const first = kilobytes(["index.html", ...[...page.matchAll(/(?:src|href)="(.+?)"/g)].map(([, path = ""]) => path)]);
  const later = (name: RegExp): number =>
    kilobytes(readdirSync(join(folder, "app")).flatMap((file) => (name.test(file) ? `app/${file}` : [])));
  printTable(
    ["Fetched for", "kB, gzipped", "Budget"],
    [
      ["The first page", first, BUDGET_KB],
      ["The first review", later(/^worker-/), ""],
      ["A Safe App", later(/^(?!index-|worker-)/), ""],
    ],
  );
  if (first > BUDGET_KB) process.exitCode = 1;
}

const folder = mkdtempSync(join(tmpdir(), "sitemint-"));
void main(folder).finally(() => rmSync(folder, { recursive: true }));
