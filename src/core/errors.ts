import { type Code, REMEDIES } from "./codes";

/** Any string, of which an editor offers the known ones. */
export type Open<Known> = Known | (string & {});

/** The project's own type check adds `toolCodes` to this, and then takes known codes only. A user's program may give and compare any code. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface CodeChecks {}
export type AnyCode = CodeChecks extends { toolCodes: infer More extends string } ? Code | More : Open<Code>;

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
  /** What to do about it, as a sentence. Unless given, the catalogue's remedy for the code. */
  remedy?: string;
  cause?: unknown;
}

export interface Warning {
  code: AnyCode;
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
    readonly code: AnyCode,
    message: string,
    { remedy, cause }: SitemintErrorOptions = {},
  ) {
    super(message, { cause });
    this.remedy = remedy ?? (Object.hasOwn(REMEDIES, code) ? REMEDIES[code as keyof typeof REMEDIES] : undefined);
  }
}

/** The same error, with a message that says more. */
export function reworded(error: SitemintError, message: string): SitemintError {
  return new SitemintError(error.kind, error.code, message, { remedy: error.remedy, cause: error });
}

/** For a read of a name or a resolver that an owner chose, which may be anything. Only a failure of the node is thrown. */
export function ignoreUnlessNetwork(error: unknown): undefined {
  if (error instanceof SitemintError && error.kind === "network") throw error;
  return undefined;
}
