import { explainError } from "sitemint/core";

/** A failure as plain data, which a worker can post too. */
export interface Problem {
  message: string;
  remedy?: string;
}

/** In place of the library's, where those name an option that no form has. */
const REMEDIES: Record<string, string> = {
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
