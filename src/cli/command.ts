import type { Checkout, Environment } from "./host";
import type { Output, Report } from "./print/output";

export type { Report };

export interface Flag {
  /** As commander spells it: `--car <file>`, or `--hidden` for a switch. */
  usage: string;
  description: string;
  /** The variable that gives the value when the flag is absent. */
  variable?: string;
  /** It may be repeated, and its variable is a list with commas between. The command always gets an array. */
  repeatable?: boolean;
  /** A second value is refused. For any other flag that is not repeatable, the last one wins, with a warning. */
  once?: boolean;
  default?: string;
  /** Its heading in the help. */
  group?: string;
}

/**
 * All that `--help` needs to know of a command, with none of its code. That is loaded only to run it: `pack` is the
 * export `pack` of commands/pack.ts, and `mirror auto-approve` the export `autoApprove` of commands/mirror.ts.
 */
export interface CommandSpec {
  name: string;
  summary: string;
  /** What its own help says after the summary. */
  details?: string;
  /** From usage, such as `<folder>` or `[version]`, to description. */
  arguments?: Record<string, string>;
  flags?: Flag[];
  examples: string[];
}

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

/** Gets its arguments and flags by their names in camel case. One that runs until stopped reports by itself. */
export type Run<Input> = (input: Input, context: Context) => Promise<Report | undefined>;
