import type { Code } from "./codes";

/** Any string, of which an editor offers the known ones. */
export type Open<Known> = Known | (string & {});

/** What went wrong, by kind. The command maps each kind to one exit code. */
export type ErrorKind =
  /** The caller's input is wrong: a path, a flag, a name, or something past a limit. */
  | "input"
  /** The chain refused the call, or would. */
  | "refused"
  /** A node, gateway or storage service failed or could not be reached. */
  | "network"
  /** Content is not what it should be: a corrupt block, another CID, a folder that differs. */
  | "mismatch";

export interface SitemintErrorOptions {
  /** What to do about it, as a sentence. */
  remedy?: string;
  cause?: unknown;
}

export interface Warning {
  code: Open<Code>;
  message: string;
}

/** Every failure that the library expects. Anything else that it throws is a bug. */
export class SitemintError extends Error {
  override readonly name: string = "SitemintError";
  readonly remedy: string | undefined;

  /**
   * @param code A stable identifier for programs, such as `FolderNotFound`, or the name of a contract's error.
   * @param message The cause, as one sentence.
   */
  constructor(
    readonly kind: ErrorKind,
    readonly code: Open<Code>,
    message: string,
    { remedy, cause }: SitemintErrorOptions = {},
  ) {
    super(message, { cause });
    this.remedy = remedy;
  }
}
