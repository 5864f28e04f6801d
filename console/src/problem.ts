import { explainError } from "sitemint/core";

export interface Problem {
  message: string;
  remedy?: string;
}

/** In place of the library's, where those name an option that the page lacks. */
const REMEDIES: Record<string, string> = {
  BlockMissing: "Store that build with “sitemint pin”, where this console’s storage can find it.",
  ContentRevoked: "Find out why. If it is safe, use “sitemint publish --force”.",
  NothingToSet: "Change a field first.",
};

export function problemOf(error: unknown): Problem {
  const { code, message, remedy } = explainError(error) ?? Object(error);
  return {
    message: typeof message === "string" && message ? message : "It failed, and gave no reason.",
    remedy: REMEDIES[code] ?? remedy,
  };
}
