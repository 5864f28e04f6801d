import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect } from "chai";
import { COMMANDS } from "../../src/cli/commands";
import { RESULT_KEYS } from "../../src/cli/print/output";
import { run } from "../../src/cli/run";
import { OUTCOME_KEYS, WRITE_KEYS } from "../../src/cli/write";
import { tempDir } from "./folders";

/** A folder whose CID other IPFS tools agree on. */
export const HELLO = { "index.html": "hello\n" };
export const HELLO_CID = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";
export const HELLO_HASH = "0xe30101701220b0d472f8361190e8f6898a61e5b12af749e9518835c0d46a88fb64b5c5756efc";

export interface CliOptions {
  env?: Record<string, string | undefined>;
  envFile?: string;
  /** Acts as a terminal, and types these at the prompts, in order. */
  answers?: string[];
  signal?: AbortSignal;
  onStdout?(text: string): void;
  onStderr?(text: string): void;
}

export interface CliResult {
  code: number;
  stdout: string;
  stderr: string;
  /** Standard output, parsed. */
  readonly json: any;
}

let home: string | undefined;

/** Runs the command in this process, with none of the developer's own variables, `.env` or block store. */
export async function sitemint(args: string[], options: CliOptions = {}): Promise<CliResult> {
  home ??= tempDir();
  const isTTY = options.answers !== undefined;
  const answers = [...(options.answers ?? [])];
  const stdin = Object.assign(new PassThrough(), { isTTY });
  stdin.on("newListener", (event) => {
    if (event === "keypress") setImmediate(() => stdin.write(`${answers.shift() ?? ""}\r`));
  });
  let stdout = "";
  let stderr = "";
  const code = await run({
    args,
    env: { XDG_DATA_HOME: home, ...options.env },
    envFile: options.envFile ?? join(home, ".env"),
    stdin,
    stdout: { isTTY, write: (text) => ((stdout += text), options.onStdout?.(text)) },
    stderr: { isTTY, write: (text) => ((stderr += text), options.onStderr?.(text)) },
    signal: options.signal ?? new AbortController().signal,
  });
  return {
    code,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Asserts a failure as a user sees it: this exit code, and one last line that says all of it, with no trace. */
export function expectFailure({ code, stderr }: CliResult, exitCode: number, words: RegExp): void {
  expect(stderr.trimEnd().split("\n").at(-1))
    .to.match(/error: /)
    .and.to.match(words);
  expect(stderr).not.to.match(/^\s+at /m);
  expect(code, stderr).to.equal(exitCode);
}

/** The keys of `--json` that a command's definition promises, for a line that succeeds with this outcome if it writes. */
export function declaredKeys(args: string[], outcome?: string): string[] {
  const line = `${args.join(" ")} `.replace(/^(--\S+=\S+ |--\S+ \S+ )+/, "");
  const { json = [], writeJson = [] } = COMMANDS.find(({ name }) => line.startsWith(`${name} `))!;
  const ofWrite = outcome ? [...WRITE_KEYS, ...OUTCOME_KEYS[outcome], ...writeJson] : [];
  return [...new Set([...RESULT_KEYS, ...json, ...ofWrite])];
}
