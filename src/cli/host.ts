export type Environment = Record<string, string | undefined>;

export interface Writer {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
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
  /** Gets what `--json` would print of a result, whichever form is printed. */
  onResult?(json: object): void;
}
