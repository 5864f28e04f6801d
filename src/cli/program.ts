import { Command, Option } from "commander";
import type { CommandSpec, Flag } from "./command";
import type { Environment } from "./host";
import { inputError } from "./failure";
import { flagsOf } from "./flags";
import { capitalized } from "./print/format";
import type { Warning } from "./print/output";
import { FAMILIES, OVERVIEW, SECTIONS } from "./specs";

export interface Invocation {
  spec: CommandSpec;
  warnings: Warning[];
  /** The arguments and flags by name, with variables and defaults filling in for absent flags. */
  input(env: Environment): Record<string, unknown>;
}

/**
 * Defines every command, and runs none: parsing only tells `onCommand` which one was asked for.
 * @param args If given, only the commands named there get their flags. Making all of them would slow every start.
 */
export function createProgram(
  onCommand: (invocation: Invocation) => void = () => {},
  args?: readonly string[],
): Command {
  const program = new Command("sitemint")
    .description("Put a website on Ethereum: publish it to IPFS and ENS, with history, review and rollback.")
    .usage("<command> [options]")
    .helpOption("-h, --help", "show this help; after a command, show that command's")
    .option("-V, --version", "show the version")
    .enablePositionalOptions()
    .helpCommand(false)
    .configureHelp({ subcommandTerm: (command) => [command.name(), ...argumentUsages(command)].join(" ") })
    .addHelpText("after", OVERVIEW);

  for (const [heading, specs] of Object.entries(SECTIONS)) {
    program.commandsGroup(heading);
    for (const spec of specs) {
      const command = declare(spec, program);
      if (!args || args.includes(command.name())) define(spec, command, onCommand);
    }
  }
  return program;
}

/** As much of a command as a list of them shows. */
function declare(spec: CommandSpec, program: Command): Command {
  const [first = "", second] = spec.name.split(" ");
  const command = second ? family(program, first).command(second) : program.command(first);
  for (const [usage, description] of Object.entries(spec.arguments ?? {})) command.argument(usage, description);
  return command.summary(spec.summary);
}

function define(spec: CommandSpec, command: Command, onCommand: (invocation: Invocation) => void): void {
  command
    .description([sentence(spec.summary), ...(spec.details ? [spec.details] : [])].join(" "))
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", examples(spec.examples));
  const { own, unused } = flagsOf(spec);
  const warnings: Warning[] = [];
  const flags = own.map((flag) => ({ flag, option: toOption(flag, warnings) }));
  for (const flag of unused) command.addOption(toOption(flag, []).hideHelp());
  // Commander lists groups in the order of their first flags, and a command's own matter most.
  for (const { option } of flags.toSorted((a, b) => Number(!!a.flag.group) - Number(!!b.flag.group))) {
    command.addOption(option);
  }

  const input = (env: Environment): Record<string, unknown> => ({
    ...Object.fromEntries(command.registeredArguments.map((argument, at) => [argument.name(), command.args[at]])),
    ...Object.fromEntries(
      flags.map(({ flag, option }) => {
        const name = option.attributeName();
        return [name, command.getOptionValue(name) ?? fromEnvironment(flag, option, env)];
      }),
    ),
  });
  command.action(() => onCommand({ spec, input, warnings }));
}

function family(program: Command, name: string): Command {
  const known = program.commands.find((command) => command.name() === name);
  if (known) return known;
  const summary = FAMILIES[name] ?? "";
  const members = Object.values(SECTIONS).flatMap((specs) => specs.filter((spec) => spec.name.startsWith(`${name} `)));
  return program
    .command(name)
    .summary(summary)
    .description(sentence(summary))
    .usage("<command> [options]")
    .helpCommand(false)
    .addHelpText("after", examples(members.flatMap((spec) => spec.examples.slice(0, 1))));
}

function toOption(flag: Flag, warnings: Warning[]): Option {
  const notes = [flag.repeatable && "repeatable", flag.default && `default: ${flag.default}`, flag.variable];
  const said = notes.filter(Boolean).join("; ");
  const option = new Option(flag.usage, said ? `${flag.description} (${said})` : flag.description);
  if (flag.group) option.helpGroup(flag.group);
  if (!option.required) return option;
  return option.argParser<string | string[]>((value, earlier) => {
    // Commander would take the next flag as the value, and `--sign-only --dry-run` would then sign for real.
    if (/^--[a-z]/.test(value) || (value.trim() === "" && !flag.usage.endsWith("<text>"))) {
      throw inputError("InvalidUsage", `${option.long} has no value.`, `Write it as ${flag.usage}.`);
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

function fromEnvironment(flag: Flag, option: Option, env: Environment): string | string[] | boolean | undefined {
  const value = (flag.variable ? env[flag.variable]?.trim() : undefined) ?? flag.default;
  if (flag.repeatable) return value?.split(/[\s,]+/).filter(Boolean) ?? [];
  return option.isBoolean() ? /^(1|true|yes|on)$/i.test(value ?? "") : value;
}

function argumentUsages(command: Command): string[] {
  if (command.commands.length > 0) return ["<command>"];
  return command.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`));
}

function sentence(summary: string): string {
  return `${capitalized(summary)}.`;
}

function examples(lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
