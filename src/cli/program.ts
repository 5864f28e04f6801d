import { Option, Command as Parser } from "commander";
import type { Command, Flag } from "./command";
import { COMMANDS, TOPICS } from "./commands";
import { inputError } from "./failure";
import { flagsOf, usageOf } from "./flags";
import type { Environment } from "./host";
import { capitalized } from "./print/format";
import type { Warning } from "./print/output";
import { bold, indent, render, table, type Text } from "./print/text";

export interface Invocation {
  command: Command;
  warnings: Warning[];
  /** The arguments and flags by name, with variables and defaults filling in for absent flags. */
  input(env: Environment): Record<string, unknown>;
}

const DESCRIPTION = "Put a website on Ethereum: publish it to IPFS and ENS, with history, review and rollback.";
const CLOSING_NOTES = `Run sitemint <command> --help for a command's flags and examples, or sitemint --version.

Common flags are also SITEMINT_ variables, which a .env file may set. A key comes from
SITEMINT_PRIVATE_KEY or --keystore. Every command takes --json, and every write takes --dry-run,
--sign-only, --relay and --safe.

Exit codes: 0 done, 1 bug, 2 bad input, 3 refused, 4 network, 5 mismatch, 130 interrupted.`;

/**
 * Builds the parser. It runs no command, and only tells `onCommand` which one was asked for.
 * @param args If given, only the commands named there get their flags. Making all of them would slow every start.
 */
export function createProgram(
  onCommand: (invocation: Invocation) => void = () => {},
  args?: readonly string[],
): Parser {
  const program = new Parser("sitemint").option("-V, --version").enablePositionalOptions().helpCommand(false);
  program.configureHelp({ subcommandTerm: (each) => [each.name(), ...argumentUsages(each)].join(" ") });

  for (const { summary, commands } of TOPICS) {
    const parent = summary ? addParent(program, summary, commands) : program;
    for (const command of commands) {
      const parser = parent.command(command.name.replace(/.* /, "")).summary(command.summary);
      for (const [usage, description] of Object.entries(command.arguments ?? {})) parser.argument(usage, description);
      if (!args || args.includes(parser.name())) addFlags(command, parser, onCommand);
    }
  }
  return program;
}

/** The text of `sitemint --help`. */
export function overview(colour: boolean): string {
  const common = COMMANDS.filter((command) => command.common).map(({ name, arguments: args = {}, summary }) => [
    [name, ...Object.keys(args)].join(" "),
    summary,
  ]);
  const others = TOPICS.flatMap(({ title, summary, commands }) => {
    const names = commands.filter((command) => !command.common).map(({ name }) => name);
    // Subcommands share their first word, as in `role list|revoke`.
    return names.length > 0 ? [[title, summary ? names.join().replace(/,\S+ /g, "|") : names.join(", ")]] : [];
  });
  const section = (title: string, rows: Text[][]): Text[] => [bold(title), ...indent(table(rows)), ""];
  const lines = [
    [bold("Usage:"), " sitemint <command> [options]"],
    "",
    DESCRIPTION,
    "",
    ...section("Common commands:", common),
    ...section("Other commands:", others),
  ];
  return [...lines.map((line) => render(line, colour)), CLOSING_NOTES, ""].join("\n");
}

function addParent(program: Parser, summary: string, commands: Command[]): Parser {
  return program
    .command(commands[0]?.name.replace(/ .*/, "") ?? "")
    .description(`${capitalized(summary)}.`)
    .usage("<command> [options]")
    .helpOption("-h, --help", "show this help; after a command, show that command's")
    .helpCommand(false)
    .addHelpText("after", examples(commands.flatMap((command) => command.examples.slice(0, 1))));
}

function addFlags(command: Command, parser: Parser, onCommand: (invocation: Invocation) => void): void {
  parser
    .description(`${capitalized(command.summary)}. ${command.details ?? ""}`.trim())
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", examples(command.examples));
  const { own, ignored } = flagsOf(command);
  const warnings: Warning[] = [];
  for (const [name, flag] of Object.entries(ignored)) parser.addOption(toOption(name, flag, []).hideHelp());
  // Commander lists groups in the order of their first flags, and a command's ungrouped flags matter most.
  const flags = Object.entries(own).toSorted(([, a], [, b]) => Number(!!a.group) - Number(!!b.group));
  for (const [name, flag] of flags) parser.addOption(toOption(name, flag, warnings));

  const input = (env: Environment): Record<string, unknown> =>
    Object.fromEntries([
      ...parser.registeredArguments.map((argument, index) => [argument.name(), parser.args[index]]),
      ...flags.map(([name, flag]) => [name, parser.getOptionValue(name) ?? fromEnvironment(flag, env)]),
    ]);
  parser.action(() => onCommand({ command, input, warnings }));
}

function toOption(name: string, flag: Flag, warnings: Warning[]): Option {
  const notes = [flag.repeatable && "repeatable", flag.default && `default: ${flag.default}`, flag.variable];
  const note = notes.filter(Boolean).join("; ");
  const option = new Option(usageOf(name, flag), note ? `${flag.description} (${note})` : flag.description);
  if (flag.group) option.helpGroup(flag.group);
  if (!flag.value) return option;
  return option.argParser<string | string[]>((value, earlier) => {
    // Commander would take the next flag as the value, and `--sign-only --dry-run` would then sign for real.
    if (/^--[a-z]/.test(value) || (value.trim() === "" && flag.value !== "<text>")) {
      throw inputError("InvalidUsage", `${option.long} has no value.`, `Write it as ${option.flags}.`);
    }
    if (flag.repeatable) return [earlier ?? [], value].flat();
    if (earlier === undefined || earlier === value) return value;
    // Neither value is shown, as a URL can hold a token.
    const repeated = `${option.long} is given more than once, and takes one value.`;
    if (flag.once) throw inputError("InvalidUsage", repeated, "Run the command once for each.");
    warnings.push({ code: "RepeatedFlag", message: `${repeated} Only the last is used, so leave out the others.` });
    return value;
  });
}

function fromEnvironment(flag: Flag, env: Environment): string | string[] | boolean | undefined {
  const value = (flag.variable ? env[flag.variable]?.trim() : undefined) ?? flag.default;
  if (flag.repeatable) return value?.split(/[\s,]+/).filter(Boolean) ?? [];
  return flag.value ? value : /^(1|true|yes|on)$/i.test(value ?? "");
}

function argumentUsages(parser: Parser): string[] {
  return parser.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`));
}

function examples(lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
