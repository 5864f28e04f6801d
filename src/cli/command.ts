import type { Checkout, Environment } from "./host";
import type { Output, Report } from "./print/output";

export type { Report };

export interface Flag {
  /** The placeholder for its value in the help, such as `<file>`. A flag with none is a switch. */
  value?: string;
  /** A one-letter alias. */
  short?: string;
  description: string;
  /** The variable that gives the value when the flag is absent. */
  variable?: string;
  /** It may be repeated, and its variable is a comma-separated list. */
  repeatable?: true;
  /** A second value is refused. For any other flag that is not repeatable, the last one wins, with a warning. */
  once?: true;
  default?: string;
  /** Its heading in the help. */
  group?: string;
  /** The keys of `--json` with this flag, in place of the command's. */
  json?: string[];
}

/** Flags by name in camel case: `dryRun` is `--dry-run`. */
export type Flags = Record<string, Flag>;

/** Descriptions by usage: `<folder>` is required, and `[version]` optional. */
type Arguments = Record<string, string>;

/** What a handler gets for these flags, with variables and defaults filled in. */
export type Input<Given extends Flags> = { [Name in keyof Given]: ValueOf<Given[Name]> };

type ValueOf<Given> = Given extends { repeatable: true }
  ? string[]
  : Given extends { default: string }
    ? string
    : Given extends { value: string }
      ? string | undefined
      : boolean;

type ArgumentInput<Usage> = { [Each in Usage as Each extends `<${infer Name}>` ? Name : never]: string } & {
  [Each in Usage as Each extends `[${infer Name}]` ? Name : never]: string | undefined;
};

/** TypeScript allows extra properties in an inferred type, so a misspelt `repeatable` would otherwise compile. */
type NoExtraProperties<Given> = { [Name in keyof Given]: Record<Exclude<keyof Given[Name], keyof Flag>, never> };

export interface Context {
  /** The process's variables, over those of `.env`. An empty one counts as unset. */
  env: Environment;
  output: Output;
  /** Aborts on Ctrl-C or SIGTERM. The command then has a second to clean up. */
  signal: AbortSignal;
  checkout?: Checkout;
  /** Asks at the terminal. It is missing when there is none. */
  ask?(question: string, options?: { secret?: boolean }): Promise<string>;
}

export interface Command<OwnFlags = Flags, OwnArguments = Arguments, OwnInput = object> {
  /** One word, or two for a subcommand such as `role grant`. */
  name: string;
  summary: string;
  /** Shown with its summary at the top of `sitemint --help`, which only names the other commands. */
  common?: true;
  /** What its own help says after the summary. */
  details?: string;
  arguments?: OwnArguments;
  flags: OwnFlags;
  examples: string[];
  /** The keys of its result with `--json`, besides those that every result has. */
  json?: string[];
  /** The keys that it adds to those that every write has. */
  writeJson?: string[];
  /** A server reports through `context.output` once it has started, and returns nothing when it is stopped. */
  run(input: OwnInput, context: Context): Promise<Report | undefined>;
}

/** The commands of one file in commands/. */
export interface Topic {
  title: string;
  /** For subcommands: the summary of the first word that they share. */
  summary?: string;
  commands: Command[];
}

/** Gives the handler's input its type, from the command's arguments and flags. */
export function defineCommand<OwnFlags extends Flags, OwnArguments extends Arguments = Record<never, string>>(
  command: Command<OwnFlags, OwnArguments, Input<OwnFlags> & ArgumentInput<keyof OwnArguments>> & {
    flags: NoInfer<NoExtraProperties<OwnFlags>>;
  },
): Command {
  return command;
}
