import { readFileSync } from "node:fs";
import { abis } from "../../src/core/chain/abis";
import { ERROR_SENTENCES } from "../../src/core/chain/error-sentences";
import { REMEDIES } from "../../src/core/codes";

export type Explained = Record<string, [cause: string, remedy: string]>;

const INTRODUCTION = `# Error and warning codes

Every error and warning has a code. With \`--json\`, it is \`error.code\` or the \`code\` of an item in \`warnings\`. In the
library, it is \`SitemintError.code\`. A code never changes, though its sentences may.

An error stops the command, with [an exit code](command.md#exit-codes) for its kind. A warning does not. Below, "…" stands
for a value that the real message gives.

\`npm run reference\` writes this page from the catalogue, \`src/core/codes.ts\`, and from the contracts' NatSpec.`;

/**
 * docs/errors.md.
 * @param ours The errors that our contracts declare. Those that they inherit are given as the library words them.
 */
export function errorsPage(ours: Explained): string {
  const source = readFileSync(require.resolve("../../src/core/codes"), "utf8");
  const catalogue = Object.entries(REMEDIES).map(([code, remedy]) => {
    const cause = new RegExp(`/\\*\\* (.*) \\*/\\s+${code}:`).exec(source)?.[1];
    if (!cause) throw new Error(`Give ${code} its cause, as a comment of one line in src/core/codes.ts.`);
    return [code, [cause, remedy.replace(/[<*]/g, "\\$&")]];
  });
  const inherited = Object.values(abis)
    .flat()
    .flatMap((fragment) => (fragment.type === "error" && !ours[fragment.name] ? fragment.name : []))
    .map((name) => [name, explainInherited(name)]);
  return [
    INTRODUCTION,
    "## From the command and the library",
    listOf(Object.fromEntries(catalogue)),
    "## From the contracts",
    listOf({ ...Object.fromEntries(inherited), ...ours }),
  ].join("\n\n");
}

function explainInherited(name: string): string[] {
  const sentences = ERROR_SENTENCES[name];
  if (!sentences) throw new Error(`Explain ${name} in src/core/chain/error-sentences.ts.`);
  return sentences(["…", "…", "…"] as never);
}

function listOf(explained: Explained): string {
  return Object.entries(explained)
    .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1))
    .map(([code, [cause, remedy]]) => `- \`${code}\`: ${cause}\\\n  **Remedy:** ${remedy}`)
    .join("\n");
}
