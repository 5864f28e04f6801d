import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import {
  TASK_COMPILE_SOLIDITY_GET_COMPILER_INPUT,
  TASK_TEST_GET_TEST_FILES,
  TASK_TEST_SETUP_TEST_ENVIRONMENT,
} from "hardhat/builtin-tasks/task-names";
import { subtask, task } from "hardhat/config";
import { Artifacts } from "hardhat/internal/artifacts";
import { HardhatPluginError } from "hardhat/plugins";
import type { CompilerInput, HardhatRuntimeEnvironment } from "hardhat/types";
import { collectProbes, rewriteProbes } from "./coverage-probes";

/** The least share of the contracts that the tests must reach, in percent. */
const FLOORS = { lines: 100, branches: 98 };

type Summary = { total: Record<string, { total: number; covered: number }> };

/** The tests of the contracts, less the model's: a guard should not rely on what a random walk happens to try. */
export function contractTestFiles(hre: HardhatRuntimeEnvironment): string[] {
  const folder = join(hre.config.paths.tests, "contracts");
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".test.ts") && !file.startsWith(`model${sep}`))
    .map((file) => join(folder, file))
    .sort();
}

/** Instrumented code must never reach `artifacts/`, from which contracts are deployed. */
function useSeparateBuildFolder(hre: HardhatRuntimeEnvironment): void {
  const folder = join(hre.config.paths.cache, "coverage");
  // The plugin numbers its probes across all files, so no part of an earlier build can be used again.
  rmSync(folder, { recursive: true, force: true });
  Object.assign(hre.config.paths, { artifacts: join(folder, "artifacts"), cache: join(folder, "cache") });
  Object.assign(hre, { artifacts: new Artifacts(hre.config.paths.artifacts) });
}

/**
 * The plugin would lift the block's limit above a transaction's, which breaks `eth_estimateGas`, and fix the price at
 * 1 wei, which the base fee passes after a full block.
 */
function keepGasSettings({ network: { config } }: HardhatRuntimeEnvironment): void {
  for (const setting of ["blockGasLimit", "gasPrice"]) {
    const value: unknown = Reflect.get(config, setting);
    Object.defineProperty(config, setting, { get: () => value, set: () => undefined });
  }
}

function requireFloors(): void {
  const { total } = JSON.parse(readFileSync("coverage/coverage-summary.json", "utf8")) as Summary;
  for (const [kind, floor] of Object.entries(FLOORS)) {
    const { covered, total: all } = total[kind] ?? { covered: 0, total: 1 };
    if (covered * 100 >= all * floor) continue;
    const problem = `The tests reach ${covered} of ${all} ${kind}, which is under ${floor}%.`;
    throw new HardhatPluginError("coverage", `${problem} coverage/index.html shows which need a test.`);
  }
}

const isMeasuring = (hre: HardhatRuntimeEnvironment): boolean => "__SOLIDITY_COVERAGE_RUNNING" in hre;

subtask(TASK_COMPILE_SOLIDITY_GET_COMPILER_INPUT, async (args: object, hre, runSuper): Promise<CompilerInput> => {
  const input = (await runSuper(args)) as CompilerInput;
  if (isMeasuring(hre))
    for (const source of Object.values(input.sources)) source.content = rewriteProbes(source.content);
  return input;
});

subtask(TASK_TEST_SETUP_TEST_ENVIRONMENT, (args: object, hre, runSuper): Promise<unknown> => {
  if (isMeasuring(hre)) collectProbes(hre);
  return runSuper(args);
});

subtask(TASK_TEST_GET_TEST_FILES, async (args: { testFiles: string[] }, hre, runSuper): Promise<unknown> => {
  return isMeasuring(hre) && args.testFiles.length === 0 ? contractTestFiles(hre) : runSuper(args);
});

task("coverage", async (args: { testfiles: string }, hre, runSuper): Promise<void> => {
  useSeparateBuildFolder(hre);
  keepGasSettings(hre);
  await runSuper(args);
  if (!args.testfiles) requireFloors();
});
