import { createServer } from "node:net";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { inputError } from "../../src/cli/failure";
import { quote } from "../../src/core/text/names";
import { scanFolder } from "../../src/node/folder/scan";
import { DEFAULT_HOST, DEFAULT_PORT, listen, parsePort } from "../../src/services/gateway/listen";

export interface Request {
  folder: string;
  label: string;
  port: number;
}

export const USAGE = "Usage: npm start -- [folder] [--port N]";
const EXAMPLE = { folder: join(__dirname, "../../examples/site"), label: "hello" };

/** Refuses all that can be refused before the slow work starts. Undefined if only help was asked for. */
export async function readRequest(args: string[], directory: string): Promise<Request | undefined> {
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
