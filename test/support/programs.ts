import { appendFileSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Context } from "mocha";

/** The path of a program that npm does not install. Without it the test or suite is skipped, but fails in CI. */
export function needProgram(context: Context, title: string, names: string[]): string {
  const variable = `${title.toUpperCase()}_PATH`;
  const { [variable]: given, PATH = "" } = process.env;
  const onPath = names.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = (given ? [given] : onPath).find((path) => existsSync(path));
  if (found) return found;

  const missing = `no ${title} on PATH or at ${variable}`;
  if (process.env.CI === "true") throw new Error(`CI must run this test, and there is ${missing}.`);
  const test = context.test!;
  const skipped = "type" in test && test.type === "hook" ? test.parent! : test;
  const { MISSING_PROGRAMS } = process.env;
  if (MISSING_PROGRAMS) appendFileSync(join(MISSING_PROGRAMS, title), `${skipped.fullTitle()}\n`);
  skipped.title += ` (skipped: ${missing})`;
  return context.skip();
}
