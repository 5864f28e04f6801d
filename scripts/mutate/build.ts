import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { TASK_COMPILE, TASK_COMPILE_SOLIDITY_COMPILE } from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import type { CompilerInput, CompilerOutput, HardhatRuntimeEnvironment } from "hardhat/types";
import type { AstNode } from "./guards";
import { instrument, type Mutant } from "./instrument";

// Kept beside the build, since Hardhat compiles only the files that changed.
const listPath = (hre: HardhatRuntimeEnvironment): string => join(hre.config.paths.cache, "mutants.json");

function readList(hre: HardhatRuntimeEnvironment): Record<string, Mutant[]> {
  return existsSync(listPath(hre)) ? (JSON.parse(readFileSync(listPath(hre), "utf8")) as Record<string, Mutant[]>) : {};
}

subtask(TASK_COMPILE_SOLIDITY_COMPILE, async (args: { input: CompilerInput }, hre, runSuper): Promise<unknown> => {
  const settings = { ...args.input.settings, outputSelection: { "*": { "": ["ast"] } } };
  const analysis = (await runSuper({ ...args, input: { ...args.input, settings } })) as { output: CompilerOutput };

  const list = readList(hre);
  for (const [file, source] of Object.entries(args.input.sources)) {
    const ast = analysis.output.sources[file]?.ast as AstNode | undefined;
    if (!ast || !file.startsWith("contracts/") || file.startsWith("contracts/test/")) continue;
    const { content, mutants } = instrument(file, source.content, ast);
    source.content = content;
    list[file] = mutants;
  }
  mkdirSync(hre.config.paths.cache, { recursive: true });
  writeFileSync(listPath(hre), JSON.stringify(list));
  const result = (await runSuper(args)) as { output: { errors?: { severity: string }[] } };
  // Warnings, of code size above all, would be about the switches and not the contracts.
  result.output.errors = result.output.errors?.filter(({ severity }) => severity === "error");
  return result;
});

/** Compiles the contracts with every guard switchable, and lists the mutants. */
export async function buildMutants(hre: HardhatRuntimeEnvironment): Promise<Mutant[]> {
  await hre.run(TASK_COMPILE);
  const mutants = Object.values(readList(hre)).flat();
  return mutants.filter(({ file }) => existsSync(join(hre.config.paths.root, file)));
}
