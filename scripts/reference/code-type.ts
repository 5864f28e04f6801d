import { ERROR_SENTENCES } from "../../src/core/chain/error-sentences";

/** The source of src/core/codes.ts, from which editors complete a code. */
export function codeType(own: string[]): string {
  const codes = new Set([...own, ...Object.keys(ERROR_SENTENCES)].sort());
  return `// \`npm run reference\` writes this file.

/** The code of an error or a warning. A later release may add to them. */
export type Code = ${[...codes].map((code) => `"${code}"`).join(" | ")};
`;
}
