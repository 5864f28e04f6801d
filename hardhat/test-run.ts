import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TASK_TEST, TASK_TEST_GET_TEST_FILES } from "hardhat/builtin-tasks/task-names";
import { subtask, task } from "hardhat/config";

const CONDA = "micromamba create --prefix DIR --channel conda-forge";
/** The programs that npm does not install. A test that lacks one names itself in a file in `MISSING_PROGRAMS`. */
const HOW_TO_GET: Record<string, string> = {
  chromium: "apt-get install chromium fonts-liberation",
  kubo: `${CONDA} kubo`,
  ntfy: `${CONDA} ntfy`,
  actionlint: `${CONDA} actionlint`,
  act: `${CONDA} act`,
};

// A folder stands for the tests in it.
subtask(TASK_TEST_GET_TEST_FILES, ({ testFiles }: { testFiles: string[] }, _hre, runSuper): Promise<unknown> => {
  const within = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".test.ts"))
      .map((file) => join(folder, file))
      .sort();
  const files = testFiles.flatMap((path) =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ? within(path) : path,
  );
  // With no files at all, Hardhat would run every test.
  return testFiles.length > 0 && files.length === 0 ? Promise.resolve([]) : runSuper({ testFiles: files });
});

task(TASK_TEST, async (args: object, _hre, runSuper): Promise<unknown> => {
  const folder = (process.env.MISSING_PROGRAMS = mkdtempSync(join(tmpdir(), "sitemint-missing-")));
  try {
    return await runSuper(args);
  } finally {
    for (const title of readdirSync(folder)) {
      const skipped = readFileSync(join(folder, title), "utf8").replace(/^(?=.)/gm, "  - ");
      const where = `Put it on PATH or in ${title.toUpperCase()}_PATH. To get it: ${HOW_TO_GET[title.toLowerCase()]}`;
      console.log(`Skipped for lack of ${title}:\n${skipped}${where}\n`);
    }
    rmSync(folder, { recursive: true });
  }
});
