import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, CommanderError } from "commander";
import type { SitemintError } from "../errors";
import type { Host } from "./command";
import { inputError } from "./failure";
import { hasColour } from "./output";
import { type Invocation, createProgram } from "./program";
import { bold, render } from "./text";

/** Finds the command that was asked for. It gives none when it has printed the help or the version instead. */
export function parse(host: Host): Invocation | undefined {
  const { args, stdout, env } = host;
  if (args.length === 1 && ["-V", "--version"].includes(args[0] ?? "")) {
    stdout.write(`${version()}\n`);
    return undefined;
  }

  let invocation: Invocation | undefined;
  const program = createProgram((found) => (invocation = found));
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

  try {
    program.parse(arrange(args), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
  }
  return invocation;
}

/** Lets people write `sitemint`, `sitemint help publish` and `sitemint --json status`. */
function arrange(args: readonly string[]): string[] {
  const [first, ...rest] = args;
  if (first === undefined || first === "help") return [...rest, "--help"];
  return first === "--json" && rest.length > 0 ? [...rest, first] : [...args];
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
  const remedy = suggestion ?? `See ${path} --help.`;
  return inputError("InvalidUsage", `${message.charAt(0).toUpperCase()}${message.slice(1)}.`, remedy);
}

function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

function version(): string {
  const manifest = readFileSync(join(__dirname, "..", "..", "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
