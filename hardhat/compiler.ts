import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
} from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import type { SolcBuild } from "hardhat/types";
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
