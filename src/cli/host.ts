export type Environment = Record<string, string | undefined>;

export interface Writer {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** A git checkout, with the environment in which git may fetch from its remote. */
export interface Checkout {
  folder: string;
  env: Environment;
}

/** What a run takes from its process. */
export interface Host {
  args: readonly string[];
  env: Environment;
  envFile?: string;
  stdin: NodeJS.ReadableStream & { isTTY?: boolean };
  stdout: Writer;
  stderr: Writer;
  signal: AbortSignal;
  /** Where to ask about commits, in place of the repository that holds the build. */
  checkout?: Checkout;
  /** Gets what `--json` would print of a result, whichever form is printed. */
  onResult?(json: object): void;
}
