import { readEnvFile } from "../node/env-file";
import type { Context, Input } from "./command";
import { describeFailure, EXIT_CODES, INTERRUPTED } from "./failure";
import type { COMMON, WRITE } from "./flags";
import type { Environment, Host } from "./host";
import { removeStaleOutput } from "./inputs/files";
import { prompt } from "./inputs/prompt";
import { parse } from "./parse";
import { Output } from "./print/output";
import { unknownVariables } from "./variables";

/** How long an interrupted command has to remove its temporary files. */
const GRACE_MS = 1000;

/** Runs one command line, and gives its exit code. It never throws. */
export async function run(host: Host): Promise<number> {
  const output = new Output(host);
  const interrupt = new AbortController();
  const signal = interrupt.signal;
  const onAbort = (): void => interrupt.abort();
  host.signal.addEventListener("abort", onAbort);
  output.json = host.args.includes("--json");
  let env = host.env;

  try {
    const invocation = parse(host);
    if (!invocation) return 0;
    host.signal.throwIfAborted();
    for (const warning of invocation.warnings) output.warn(warning);
    const file = host.envFile === undefined ? {} : readEnvFile({ path: host.envFile, names: /^SITEMINT_/ });
    env = { ...withoutEmpty(file), ...withoutEmpty(host.env) };
    output.secrets.learn(env);
    output.secrets.addKey(env.SITEMINT_PRIVATE_KEY ?? "");

    const ask: Context["ask"] = (question, options) => {
      output.endProgress();
      return prompt({ ...options, question, host, interrupt });
    };
    const context = {
      env,
      output,
      signal,
      checkout: host.checkout,
      ask: host.stderr.isTTY && host.stdin.isTTY ? ask : undefined,
    };
    const input: Partial<Input<typeof COMMON & typeof WRITE>> = invocation.input(env);
    for (const warning of unknownVariables(env, input.provider)) output.warn(warning);
    if (input.signOnly ?? input.safe) removeStaleOutput(input, output);
    const report = await Promise.race([invocation.command.run(input, context), rejectAfterGrace(signal)]);
    if (report) host.onResult?.(report.json);
    if (report?.failure) {
      output.fail(describeFailure(report.failure, false), report);
      return EXIT_CODES[report.failure.kind];
    }
    if (report) output.report(report);
    return 0;
  } catch (error) {
    const failure =
      signal.aborted || host.signal.aborted ? INTERRUPTED : describeFailure(error, Boolean(env.SITEMINT_DEBUG));
    output.fail(failure);
    return EXIT_CODES[failure.kind];
  } finally {
    output.close();
    host.signal.removeEventListener("abort", onAbort);
  }
}

/** CI sets a variable to the empty string when the secret behind it is missing. */
function withoutEmpty(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
}

function rejectAfterGrace(signal: AbortSignal): Promise<never> {
  return new Promise((_resolve, reject) => {
    signal.addEventListener("abort", () => setTimeout(() => reject(signal.reason), GRACE_MS));
  });
}
