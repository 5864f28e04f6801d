import { type Command, CommanderError } from "commander";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { SitemintError } from "../core/errors";
import { inputError } from "./failure";
import { COMMON, JSON_OUTPUT, longName } from "./flags";
import type { Host } from "./host";
import { capitalized } from "./print/format";
import { hasColour } from "./print/output";
import { bold, render } from "./print/text";
import { createProgram, type Invocation, overview } from "./program";

/** Finds the command that was asked for. It gives none when it has printed the help or the version instead. */
export function parse(host: Host): Invocation | undefined {
  const { args, stdout, env } = host;
  if (["-V", "-v", "--version", "version"].includes(args[0] ?? "")) {
    stdout.write(
      `${args.includes("--json") ? JSON.stringify({ ok: true, version: version(), warnings: [] }) : version()}\n`,
    );
    return undefined;
  }

  let invocation: Invocation | undefined;
  const program = createProgram((found) => (invocation = found), args);
  const configure = (command: Command): void => {
    command.configureHelp({ ...command.configureHelp(), styleTitle: (title) => render(bold(title), true) });
    command.configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: () => {},
      getOutHelpWidth: () => Math.min(stdout.columns || 100, 110),
      getOutHasColors: () => hasColour(stdout, env),
    });
    command.exitOverride((error) => {
      if (error.exitCode === 0) throw error;
      throw usageError(error, command);
    });
    command.commands.forEach(configure);
  };
  configure(program);
  program.helpInformation = () => overview(hasColour(stdout, env));

  try {
    program.parse(normalizeArguments(args, program), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
  }
  return invocation;
}

/** Lets people write `sitemint`, `sitemint help publish`, and common flags before the command, as an alias does. */
function normalizeArguments(args: readonly string[], program: Command): string[] {
  const rest = [...args];
  const early: string[] = [];
  for (let next = rest[0]; next !== undefined; next = rest[0]) {
    const [name, value] = next.split("=");
    if (!Object.keys({ ...COMMON, ...JSON_OUTPUT }).some((flag) => longName(flag) === name)) break;
    early.push(...rest.splice(0, name !== "--json" && value === undefined ? 2 : 1));
  }
  if (rest[0] === undefined || rest[0] === "help") return [...rest.slice(1), "--help"];
  const command = program.commands.find((each) => each.name() === rest[0]);
  const words = command?.commands.length ? 2 : 1;
  return rest.length < words ? rest : rest.toSpliced(words, 0, ...early);
}

function usageError(error: CommanderError, command: Command): SitemintError {
  const path = fullName(command);
  if (error.code === "commander.help") {
    const names = command.commands.map((each) => each.name()).join(", ");
    return inputError("InvalidUsage", `${path} needs a command.`, `Add one of ${names}.`);
  }
  if (/unknown option '--?(private-?key|key|pk|mnemonic|password|([a-z]+-)?token)\b/i.test(error.message)) {
    return inputError(
      "SecretInArgument",
      "Keys, passwords and tokens are never taken as arguments, which other users and the shell's history can read.",
      "Set SITEMINT_PRIVATE_KEY, SITEMINT_KEYSTORE_PASSWORD, SITEMINT_KUBO_TOKEN or SITEMINT_PIN_TOKEN.",
    );
  }
  const [, cause = "", suggestion] = /^error: (.*?)\.?(?:\n\((Did you mean .*)\))?$/s.exec(error.message) ?? [];
  // Commander quotes an unknown option with its value, which may be a secret.
  const message = cause.replace(/^(unknown option '(?:--[^=]*|-.)).*'$/s, "$1'");
  const hasSite = command.options.some(({ long, hidden }) => long === "--site" && !hidden);
  const meantSite = hasSite && error.code === "commander.excessArguments" && /\.eth\b/i.test(command.args.join());
  const remedy = suggestion ?? (meantSite ? "Name the site with --site." : `See ${path} --help.`);
  return inputError("InvalidUsage", `${capitalized(message)}.`, remedy);
}

function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

function version(): string {
  const manifest = readFileSync(join(__dirname, "..", "..", "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
