// What `npm start` does before it loads Hardhat, which takes seconds.
import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { inputError } from "../../src/cli/failure";
import { quote } from "../../src/core/text/names";
import { scanFolder } from "../../src/node/folder/scan";
import { DEFAULT_HOST, DEFAULT_PORT, listen, parsePort } from "../../src/services/gateway/listen";

export interface StartOptions {
  folder: string;
  label: string;
  port: number;
}

export const USAGE = "Usage: npm start -- [folder] [--port N]";
const EXAMPLE = { folder: join(__dirname, "../../examples/site"), label: "hello" };

/** Checks the arguments, the folder and the port. Undefined if only help was asked for. */
export async function parseOptions(args: string[], directory: string): Promise<StartOptions | undefined> {
  const options = { port: { type: "string" }, help: { type: "boolean", short: "h" } } as const;
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  if (values.help) return undefined;
  for (const token of tokens) {
    if (token.kind === "option" && token.name !== "port") {
      throw inputError("UnknownFlag", `There is no flag ${quote(token.rawName)}.`, USAGE);
    }
  }
  const [typed, extra] = positionals;
  if (extra !== undefined) throw inputError("ExtraArgument", `${quote(extra)} is one folder too many.`, USAGE);
  if (values.port === true) throw inputError("InvalidPort", "--port needs a number.", USAGE);
  const port = parsePort(values.port === undefined ? DEFAULT_PORT : String(values.port));

  // An unset shell variable must not publish the whole of the present directory.
  if (typed?.trim() === "") throw inputError("FolderNotFound", "The folder's name is empty.", USAGE);
  const folder = typed && resolve(directory, typed);
  const site = folder ? { folder, label: labelFor(folder) } : EXAMPLE;
  scanFolder({ folder: site.folder });

  const probe = createServer();
  await listen(probe, DEFAULT_HOST, port);
  probe.close();
  return { ...site, port };
}

export function labelFor(folder: string): string {
  const letters = basename(folder).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (letters.match(/[a-z0-9]+/g) ?? ["site"]).join("-").slice(0, 63).replace(/-$/, "");
}

/** Makes a temporary folder. On exit it is removed, and every child process is killed. */
export function openScratch(): string {
  const scratch = mkdtempSync(join(tmpdir(), "sitemint-"));
  // Hardhat runs the compiler as a child, and gives no handle on it.
  const children: ChildProcess[] = [];
  subscribe("child_process", (message) => children.push((message as { process: ChildProcess }).process));
  process.on("exit", () => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  return scratch;
}
