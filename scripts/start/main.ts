import { createRequire } from "node:module";
import { describeFailure, EXIT_CODES } from "../../src/cli/failure";
import { Output } from "../../src/cli/print/output";
import { openScratch, parseOptions, USAGE } from "./setup";

const args = process.argv.slice(2);
const output = new Output({ args, env: process.env, stdout: process.stdout, stderr: process.stderr });
let serving = false;

async function main(): Promise<void> {
  const options = await parseOptions(args, process.env.INIT_CWD ?? process.cwd());
  if (!options) return output.report({ json: {}, lines: [USAGE] });
  const scratch = openScratch();
  output.progress("Starting a local chain");
  // Hardhat and ethers take seconds to load, which a mistyped argument should not have to wait for.
  const { launch } = createRequire(__filename)("./launch") as typeof import("./launch");
  await launch(options, scratch, output);
  serving = true;
}

function exit(code: number): void {
  output.close();
  process.exit(code);
}

// npm passes on the terminal's signal, so each comes twice, and the second must not cut the cleaning short.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => exit(serving ? 0 : EXIT_CODES.interrupted));
}
// A parent that was killed outright passes nothing on.
const parent = process.ppid;
setInterval(() => process.ppid === parent || exit(EXIT_CODES.interrupted), 500).unref();

main().catch((error: unknown) => {
  const failure = describeFailure(error, Boolean(process.env.SITEMINT_DEBUG));
  output.fail(failure);
  exit(EXIT_CODES[failure.kind]);
});
