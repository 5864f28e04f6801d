import { join } from "node:path";
import { runAction } from "./modes";

const interrupt = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());
// The folder may be outside the checkout, whose history is still the one to ask.
process.env.GIT_DIR ??= join(process.cwd(), ".git");

void runAction({ env: process.env, log: process.stdout, signal: interrupt.signal }).then((code) =>
  process.stdout.write("", () => process.exit(code)),
);
