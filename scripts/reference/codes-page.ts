import type { findCodes } from "../release/codes";
import { CODE_NOTES } from "./code-notes";
import { sentencesAt } from "./code-sentences";

export type Explained = Record<string, [cause: string, remedy: string]>;

const INTRODUCTION = `# Error and warning codes

Every error and warning has a code. With \`--json\`, it is \`error.code\` or the \`code\` of an item in \`warnings\`. In the
library, it is \`SitemintError.code\`. A code never changes, though its sentences may.

An error stops the command, with [an exit code](command.md#exit-codes) for its kind. A warning does not. Below, "…" stands
for a value that the real message gives.

\`npm run reference\` writes this page from the source.`;

/** Its source is outside `src`. */
const TESTING: Explained = {
  NotLocal: ["The node is no local anvil or Hardhat node.", "Start one with chain id 31337 or 1337."],
};

/**
 * docs/errors.md. It fails for a code with no remedy, so that none is released without one.
 * @param contracts The errors of the contracts' ABIs.
 */
export function codesPage({ uses, checker }: ReturnType<typeof findCodes>, contracts: Explained): string {
  const codes = new Set(uses.map(({ text }) => text).filter((code) => !(code in contracts)));
  const unused = Object.keys(CODE_NOTES).filter((code) => !codes.has(code));
  if (unused.length > 0) throw new Error(`Remove ${unused.join(", ")} from scripts/reference/code-notes.ts.`);

  const own: Explained = {};
  for (const code of codes) {
    const found = uses.filter(({ text }) => text === code).map((use) => sentencesAt(use, checker));
    // A warning has no remedy of its own: it gives the cause in its first sentence, and then what to do.
    const said = found.flatMap(({ messages, remedies }) =>
      messages.map((message) => {
        const [first = "", ...rest] = remedies.length > 0 ? [message] : message.split(/(?<=\.) (?=[A-Z])/);
        return { cause: first, remedies: [...remedies, rest.join(" ")] };
      }),
    );
    const [cause, remedy] = CODE_NOTES[code] ?? [];
    own[code] = [cause || joined(said.map((one) => one.cause)), remedy || joined(said.flatMap((one) => one.remedies))];
  }
  const lacking = [...codes].filter((code) => own[code]?.includes(""));
  if (lacking.length > 0) throw new Error(`Explain ${lacking.join(", ")} in scripts/reference/code-notes.ts.`);

  return [
    INTRODUCTION,
    "## From the command and the library",
    listOf(own),
    "## From the contracts",
    listOf(contracts),
    "## From `sitemint/testing`",
    listOf(TESTING),
  ].join("\n\n");
}

function joined(sentences: string[]): string {
  return [...new Set(sentences.filter(Boolean))]
    .join(" Or: ")
    .replace(/…( ?…)+/g, "…")
    .replace(/[<*]/g, "\\$&");
}

function listOf(explained: Explained): string {
  return Object.entries(explained)
    .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1))
    .map(([code, [cause, remedy]]) => `- \`${code}\`: ${cause}\\\n  **Remedy:** ${remedy}`)
    .join("\n");
}
