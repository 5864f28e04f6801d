import { explainError } from "sitemint/core";

/** A failure as plain data, which a worker can post too. */
export interface Problem {
  message: string;
  remedy?: string;
}

export function problemOf(error: unknown): Problem {
  const { message, remedy } = explainError(error) ?? Object(error);
  return { message: typeof message === "string" && message ? message : "It failed, and gave no reason.", remedy };
}
