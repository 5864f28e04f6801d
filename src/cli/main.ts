import { run } from "./run";

const interrupt = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) {
  // Only the first is handled, so that a second one ends the process at once.
  process.once(name, () => interrupt.abort());
}

// A reader that has left, as `head` does, must not stop a publish halfway. Any other failure loses the result.
let lostOutput = false;
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  lostOutput = true;
  process.stderr.write(`error: Cannot write the result: the system reports ${error.code}. Check where it goes.\n`);
});
process.stderr.on("error", () => {});

void run({
  args: process.argv.slice(2),
  env: process.env,
  envFile: ".env",
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  signal: interrupt.signal,
}).then(async (code) => {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  // Idle connections and interrupted work would otherwise keep the process alive.
  setImmediate(() => process.exit(code || Number(lostOutput)));
});
