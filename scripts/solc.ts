import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import solc from "solc";

const ROOT = join(__dirname, "..");

function readSource(path: string): { contents: string } | { error: string } {
  const file = [join(ROOT, path), join(ROOT, "node_modules", path)].find((candidate) => existsSync(candidate));
  return file ? { contents: readFileSync(file, "utf8") } : { error: "File not found" };
}

/**
 * Asks solc about some of the project's files without loading Hardhat. With no bytecode selected, that takes seconds.
 * @param selection solc's `outputSelection` for each of the files.
 */
export function analyse<Output>(paths: string[], selection: Record<string, string[]>, settings: object = {}): Output {
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(paths.map((path) => [path, { content: readFileSync(join(ROOT, path), "utf8") }])),
    settings: { ...settings, outputSelection: Object.fromEntries(paths.map((path) => [path, selection])) },
  };
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: readSource })) as Output & {
    errors?: { severity: string; formattedMessage: string }[];
  };
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  return output;
}
