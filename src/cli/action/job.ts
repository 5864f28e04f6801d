import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { Readable } from "node:stream";
import type { Checkout, Environment, Writer } from "../host";
import { run } from "../run";

export interface Runner {
  env: Environment;
  log: Writer;
  signal: AbortSignal;
}

export interface CommandRun<Json> {
  code: number;
  /** Undefined if the command failed with no result. */
  json: Json | undefined;
  /** All that it printed. */
  text: string;
}

/** GitHub drops a summary of over 1 MiB. */
const MAX_SUMMARY_CHARACTERS = 200_000;

/** A step's log, outputs and summary. Text from a build can issue no workflow command in any of them. */
export class Job {
  constructor(readonly runner: Runner) {}

  /** Runs a command line. No `.env` is read, since whoever can push a commit could write one. */
  async command<Json>(
    args: string[],
    { quiet, checkout }: { quiet?: boolean; checkout?: Checkout } = {},
  ): Promise<CommandRun<Json>> {
    const { env, signal } = this.runner;
    let [json, text, logged]: [unknown, string, number] = [undefined, "", 0];
    const write = (piece: string): void => {
      text += piece;
      // Whole lines only, so that no workflow command can be made of two pieces.
      const end = text.lastIndexOf("\n") + 1;
      if (!quiet && end > logged) this.log(text.slice(logged, end - 1));
      logged = end;
    };
    const code = await run({
      args,
      env: { ...env, NO_COLOR: "1", FORCE_COLOR: undefined },
      stdin: Readable.from([]),
      stdout: { write },
      stderr: { write },
      signal,
      checkout,
      onResult: (result) => (json = result),
    });
    return { code, json: json as Json | undefined, text };
  }

  /** The runner obeys `::` at the start of a line, and `##[` anywhere. */
  log(text: string): void {
    this.runner.log.write(`${text.replace(/^(\s*):(?=:)/gm, "$1: ").replaceAll("##[", "## [")}\n`);
  }

  setOutputs(outputs: Record<string, string | number | undefined>): void {
    for (const [name, value] of Object.entries(outputs)) {
      const end = randomUUID();
      if (value !== undefined) this.append("GITHUB_OUTPUT", `${name}<<${end}\n${value}\n${end}\n`);
    }
  }

  /** Adds to the summary. `title` must be trusted. `text` goes in a code fence that nothing in it can close. */
  summarise(title: string, text: string): void {
    const shown =
      text.length > MAX_SUMMARY_CHARACTERS ? `${text.slice(0, MAX_SUMMARY_CHARACTERS)}\nThe rest is in the log.` : text;
    const longest = (shown.match(/`+/g) ?? []).reduce((most, ticks) => Math.max(most, ticks.length), 2);
    const fence = "`".repeat(longest + 1);
    this.append("GITHUB_STEP_SUMMARY", `### ${title}\n\n${fence}text\n${shown.trimEnd()}\n${fence}\n`);
  }

  private append(variable: string, text: string): void {
    const path = this.runner.env[variable];
    if (path) appendFileSync(path, text);
  }
}
