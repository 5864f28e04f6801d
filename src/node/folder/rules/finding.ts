/** A file as it passes by, with its first mebibyte. */
export interface FileStart {
  /** As the build has it, and as the disk has it if a link leads there. */
  names: string[];
  size: number;
  bytes: Buffer;
}

export interface Finding {
  /** It names the first few paths, and says what to do. */
  message: string;
  /** From the top of the build. */
  paths: string[];
}
