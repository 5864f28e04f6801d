import { type InterfaceAbi, Interface } from "ethers";
import type { TasksMap } from "hardhat/types";
import { VARIABLE_NAMES } from "../../hardhat/variables";
import { EXIT_CODES } from "../../src/cli/failure";
import { FLAGLESS_VARIABLES, flagsOf } from "../../src/cli/flags";
import { createProgram } from "../../src/cli/program";
import { SECTIONS } from "../../src/cli/specs";
import { JOBS } from "../../tasks/actions";
import { jsonKeys } from "./manual";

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
    .filter((line) => !kept.has(line) && !hasMoreKeys(line, next))
    .map((line) => `removed or changed: ${line}`);
  const required = Object.entries(frozen.demands).flatMap(([owner, known]) =>
    (next.demands[owner] ?? [])
      .filter((input) => !known.includes(input))
      .map((input) => `now required: ${owner} ${input}`),
  );
  return [...removed, ...required];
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
  const offers = Object.entries(EXIT_CODES).map(([kind, code]) => `exit code ${code}: ${kind}`);
  offers.push(...FLAGLESS_VARIABLES, ...createProgram().options.map(({ flags }) => flags), ...jsonKeys());
  const demands: Surface["demands"] = {};
  for (const spec of Object.values(SECTIONS).flat()) {
    const { name, arguments: args = {} } = spec;
    const { own, unused } = flagsOf(spec);
    const usages = Object.keys(args);
    offers.push(...unused.map(({ usage }) => `${name} ${usage}`));
    offers.push(name, ...usages.map((usage, i) => `${name} argument ${i + 1}: ${usage.slice(1, -1)}`));
    demands[name] = usages.filter((usage) => usage.startsWith("<"));
    for (const { usage, variable, repeatable, default: initial } of own) {
      const traits = [variable, repeatable && "repeatable", initial && `default ${initial}`];
      offers.push(`${name} ${usage}`, ...traits.filter(Boolean).map((trait) => `${name} ${usage}: ${trait}`));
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
