import { createRequire } from "node:module";
import type { CommandSpec, Context, Run } from "./command";
import type { Environment, Host } from "./host";
import { EXIT_CODES, INTERRUPTED, describeFailure } from "./failure";
import { Output } from "./print/output";
import { parse } from "./parse";
import { unknownVariables } from "./variables";

/** How long an interrupted command has to remove its temporary files. */
const GRACE_MS = 1000;

const load = createRequire(__filename);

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
    const { readEnvFile } = load("../node/env-file") as typeof import("../node/env-file");
    const file = host.envFile === undefined ? {} : readEnvFile({ path: host.envFile, names: /^SITEMINT_/ });
    env = { ...withoutEmpty(file), ...withoutEmpty(host.env) };
    output.secrets.learn(env);
    output.secrets.addKey(env.SITEMINT_PRIVATE_KEY ?? "");

    const ask: Context["ask"] = (question, options) => {
      output.endProgress();
      return (load("./inputs/prompt") as typeof import("./inputs/prompt")).prompt({
        ...options,
        question,
        host,
        interrupt,
      });
    };
    const context = {
      env,
      output,
      signal,
      checkout: host.checkout,
      ask: host.stderr.isTTY && host.stdin.isTTY ? ask : undefined,
    };
    const input = invocation.input(env);
    for (const warning of unknownVariables(env, input.provider as string[] | undefined)) output.warn(warning);
    if (input.signOnly ?? input.safe)
      (load("./inputs/files") as typeof import("./inputs/files")).removeStaleOutput(input, output);
    const report = await Promise.race([loadCommand(invocation.spec)(input, context), giveUp(signal)]);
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

export function loadCommand({ name }: CommandSpec): Run<object> {
  const [file = "", member = file] = name.split(" ");
  const exported = member.replace(/-(.)/g, (_match, letter: string) => letter.toUpperCase());
  const command = (load(`./commands/${file}`) as Record<string, Run<object>>)[exported];
  if (!command) throw new Error(`commands/${file} does not export ${exported}`);
  return command;
}

/** CI sets a variable to the empty string when the secret behind it is missing. */
function withoutEmpty(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
}

function giveUp(signal: AbortSignal): Promise<never> {
  return new Promise((_resolve, reject) => {
    signal.addEventListener("abort", () => setTimeout(() => reject(signal.reason), GRACE_MS));
  });
}
