import { type ErrorKind, SitemintError } from "../errors";

export interface Failure {
  kind: ErrorKind | "interrupted" | "unexpected";
  code: string;
  message: string;
  remedy?: string;
  stack?: string;
}

export const EXIT_CODES: Record<Failure["kind"], number> = {
  unexpected: 1,
  input: 2,
  refused: 3,
  network: 4,
  mismatch: 5,
  interrupted: 130,
};

export const INTERRUPTED: Failure = { kind: "interrupted", code: "Interrupted", message: "Interrupted." };

export function describeFailure(error: unknown, debug: boolean): Failure {
  const stack = debug && error instanceof Error ? error.stack : undefined;
  if (error instanceof SitemintError) {
    return { kind: error.kind, code: error.code, message: error.message, remedy: error.remedy, stack };
  }
  const cause = (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").replace(/\.$/, "");
  return {
    kind: "unexpected",
    code: "Unexpected",
    message: `Something unexpected went wrong: ${cause}.`,
    remedy: "This is a bug in Sitemint. Run again with SITEMINT_DEBUG=1 for a trace to report.",
    stack,
  };
}

/** A mistake in what the user typed or set. */
export function inputError(code: string, message: string, remedy: string): SitemintError {
  return new SitemintError("input", code, message, { remedy });
}
