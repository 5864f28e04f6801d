import { join } from "node:path";
import { run } from "../../src/cli/run";

/** Runs the command with these `SITEMINT_` variables in place of the process's own. */
export async function runWith(variables: Record<string, string>, scratch: string): Promise<void> {
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith("SITEMINT_"));
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort());
  // A reader that has left, as `head` does, must not stop a publish halfway.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  process.exitCode = await run({
    args: process.argv.slice(2),
    env: { ...Object.fromEntries(others), ...variables },
    envFile: join(scratch, ".env"),
    stdin: process.stdin,
    stdout: process.stdout,
    stderr: process.stderr,
    signal: interrupt.signal,
  });
}
