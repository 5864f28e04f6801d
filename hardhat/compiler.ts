import { createRequire } from "node:module";
import { basename } from "node:path";
import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  TASK_COMPILE_SOLIDITY_MERGE_COMPILATION_JOBS,
} from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import type { CompilationJob, SolcBuild } from "hardhat/types";
import { version } from "solc/package.json";

/** The compiler is the pinned `solc` package, so a build downloads nothing. */
export const SOLC_VERSION: string = version;

interface Diagnostic {
  severity: string;
  sourceLocation?: { file: string };
}

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async (): Promise<SolcBuild> => {
  const solc = (await import("solc")).default as { version(): string };
  return {
    compilerPath: require.resolve("solc/soljson.js"),
    isSolcJs: true,
    version: SOLC_VERSION,
    // Explorers match on this string, which has no platform suffix.
    longVersion: solc.version().replace(/\.Emscripten.*$/, ""),
  };
});

function buildsDeployedContract(job: CompilationJob): boolean {
  // It brings in ethers and the generated types, which most of Hardhat's commands have no use for.
  const { ALL_CONTRACTS, sourceNameOf } = createRequire(__filename)(
    "./deployment/catalog",
  ) as typeof import("./deployment/catalog");
  const built = job.getResolvedFiles().filter((file) => job.emitsArtifacts(file));
  return built.some(({ sourceName }) =>
    ALL_CONTRACTS.some((name) => basename(sourceName) === `${sourceNameOf(name)}.sol`),
  );
}

// Through IR, solc's output can depend on unrelated files in the same job. Each contract that is deployed therefore
// gets a job with its imports alone, so that a fresh clone, an incremental build and an explorer all get the same code.
subtask(
  TASK_COMPILE_SOLIDITY_MERGE_COMPILATION_JOBS,
  async ({ compilationJobs }: { compilationJobs: CompilationJob[] }, _hre, runSuper): Promise<CompilationJob[]> => {
    const others = compilationJobs.filter((job) => !buildsDeployedContract(job));
    const merged = (await runSuper({ compilationJobs: others })) as CompilationJob[];
    return [...compilationJobs.filter(buildsDeployedContract), ...merged];
  },
);

// Deprecation warnings inside dependencies are not ours to fix and would bury our own.
subtask(
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  (args: { output: { errors?: Diagnostic[] } }, _hre, runSuper): Promise<unknown> => {
    const errors = args.output.errors?.filter(
      ({ severity, sourceLocation }) => severity === "error" || !/^(@|solady\/)/.test(sourceLocation?.file ?? ""),
    );
    return runSuper({ ...args, output: { ...args.output, errors } });
  },
);
