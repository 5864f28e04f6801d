import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type InterfaceAbi, Interface } from "ethers";
import type { TasksMap } from "hardhat/types";
import { VARIABLE_NAMES } from "../../hardhat/variables";
import { EXIT_CODES } from "../../src/cli/failure";
import { FLAGLESS_VARIABLES, flagsOf, usageOf } from "../../src/cli/flags";
import { createProgram } from "../../src/cli/program";
import { ERROR_SENTENCES } from "../../src/core/chain/error-sentences";
import { REMEDIES } from "../../src/core/codes";
import { COMMANDS } from "../../src/cli/commands";
import { RESULT_KEYS } from "../../src/cli/print/output";
import { OUTCOME_KEYS, WRITE_KEYS } from "../../src/cli/write";
import { JOBS } from "../../tasks/actions";

/** A public interface, as lines that can be compared one by one. */
export interface Surface {
  /** What a program may rely on. A later release keeps every line. */
  offers: string[];
  /** What a program must supply, by function or command. A later release adds nothing to an existing entry. */
  demands: Record<string, string[]>;
}

/** What in `next` would break a program that was written against `frozen`. */
export function breakingChanges(frozen: Surface, next: Surface): string[] {
  const kept = new Set(next.offers);
  const removed = frozen.offers
    .filter((line) => !kept.has(line) && !kept.has(renamed(line)) && !hasMoreKeys(line, next))
    .map((line) => `removed or changed: ${line}`);
  const required = Object.entries(frozen.demands).flatMap(([owner, known]) =>
    (next.demands[owner] ?? [])
      .filter((input) => !known.includes(input))
      .map((input) => `now required: ${owner} ${input}`),
  );
  return [...removed, ...required];
}

/** `Ending` is still exported, as another name for `WriteMode`, and its own lines hold it to what it was. */
function renamed(line: string): string {
  return line.replace(/: Ending$/, ": WriteMode");
}

/** A result that is a `Record` may gain keys, as any object may gain fields. An argument may not. */
function hasMoreKeys(line: string, next: Surface): boolean {
  const parse = (text: string): string[] =>
    /^(?!.*\(\d+\))(.*: Record<)("\w+"(?: \| "\w+")*)(, .*)$/.exec(text)?.slice(1) ?? [];
  const [start, keys, end] = parse(line);
  return next.offers
    .map(parse)
    .some(
      ([nextStart, nextKeys = "", nextEnd]) =>
        keys !== undefined &&
        nextStart === start &&
        nextEnd === end &&
        keys.split(" | ").every((key) => nextKeys.includes(key)),
    );
}

export function contractSurface(contracts: Record<string, { abi: InterfaceAbi }>): Surface {
  const offers = Object.entries(contracts).flatMap(([name, { abi }]) =>
    new Interface(abi).fragments
      .filter(({ type }) => type !== "constructor")
      .map((fragment) => `${name}: ${fragment.format("full")}`),
  );
  return { offers, demands: {} };
}

export function commandSurface(): Surface {
  const jsonLines = (owner: string, keys: string[] = []): string[] => keys.map((key) => `${owner} --json: ${key}`);
  const offers = [
    ...Object.entries(EXIT_CODES).map(([kind, code]) => `exit code ${code}: ${kind}`),
    ...FLAGLESS_VARIABLES,
    ...createProgram().options.map(({ flags }) => flags),
    ...jsonLines("every result", RESULT_KEYS),
    ...jsonLines("every write", WRITE_KEYS),
    ...Object.entries(OUTCOME_KEYS).flatMap(([outcome, keys]) => jsonLines(`"${outcome}"`, keys)),
  ];
  const demands: Surface["demands"] = {};
  for (const command of COMMANDS) {
    const { name } = command;
    const { own, ignored } = flagsOf(command);
    const usages = Object.keys(command.arguments ?? {});
    demands[name] = usages.filter((usage) => usage.startsWith("<"));
    offers.push(name, ...usages.map((usage, i) => `${name} argument ${i + 1}: ${usage.slice(1, -1)}`));
    offers.push(...jsonLines(name, command.json), ...jsonLines(name, command.writeJson));
    offers.push(...Object.entries(ignored).map(([key, flag]) => `${name} ${usageOf(key, flag)}`));
    for (const [key, flag] of Object.entries(own)) {
      const line = `${name} ${usageOf(key, flag)}`;
      const traits = [flag.variable, flag.repeatable && "repeatable", flag.default && `default ${flag.default}`];
      offers.push(line, ...traits.filter(Boolean).map((trait) => `${line}: ${trait}`), ...jsonLines(line, flag.json));
    }
  }
  return { offers, demands };
}

/** The operator's tasks, their flags and the variables that they read. */
export function operatorSurface(tasks: TasksMap): Surface {
  const offers: string[] = [...VARIABLE_NAMES];
  const demands: Surface["demands"] = {};
  for (const job of Object.keys(JOBS)) {
    const flags = Object.values(tasks[job]?.paramDefinitions ?? {});
    offers.push(job, ...flags.map(({ name, isFlag }) => `${job} ${name}${isFlag ? "" : " <value>"}`));
    demands[job] = flags.filter(({ isOptional }) => !isOptional).map(({ name }) => name);
  }
  return { offers, demands };
}

/** The known codes that the source in these folders still gives. A comparison does not count, so the loss of a last use shows. */
export function codeSurface(folders: string[]): Surface {
  const files = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  );
  const ours = files.filter((file) => file.endsWith(".ts") && !file.includes("generated"));
  const source = ours.map((file) => readFileSync(file, "utf8")).join("");
  const known = Object.keys({ ...REMEDIES, ...ERROR_SENTENCES });
  return { offers: known.filter((code) => new RegExp(`(?<!== )"${code}"`).test(source)).sort(), demands: {} };
}
