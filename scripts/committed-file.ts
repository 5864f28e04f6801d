import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { format, resolveConfig } from "prettier";

/**
 * Keeps a generated file that is committed in step with its source. With `--check` on the command line it changes
 * nothing, and fails the process if the file is stale.
 * @param command What the reader should run to bring it up to date.
 */
export async function updateCommittedFile(path: string, content: string, command: string): Promise<void> {
  const formatted = await format(content, { ...(await resolveConfig(path)), filepath: path });
  if (existsSync(path) && readFileSync(path, "utf8") === formatted) return;
  if (!process.argv.includes("--check")) return writeFileSync(path, formatted);
  console.error(`${relative(process.cwd(), path)} is stale. Run \`${command}\` and commit the result.`);
  process.exitCode = 1;
}

export const markdownTable = (header: string[], rows: (string | number)[][], align = header.map(() => "---")): string =>
  [header, align, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
