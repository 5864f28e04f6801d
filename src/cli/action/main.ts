import { runAction } from "./modes";

const interrupt = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());

void runAction({ env: process.env, log: process.stdout, signal: interrupt.signal }).then((code) =>
  process.stdout.write("", () => process.exit(code)),
);
