import { SitemintError } from "../core/errors";
import { quote } from "../core/text/names";

const EXPLANATIONS: Record<string, [reason: string, remedy: string]> = {
  EACCES: ["permission is denied", "Change its permissions, or run as a user who has them."],
  EPERM: ["permission is denied", "Change its permissions, or run as a user who has them."],
  EROFS: ["the disk is read-only", "Choose a place that can be written."],
  ENOSPC: ["the disk is full", "Free some space and try again."],
  EDQUOT: ["the disk quota is used up", "Free some space and try again."],
  ENOENT: ["it, or a folder above it, does not exist", "Check the path, and create the folder first."],
  ENOTDIR: ["a part of the path is a file and not a folder", "Check the path."],
  EEXIST: ["a file is in the way", "Check the path."],
  EISDIR: ["it is a folder", "Give the path of a file."],
  ELOOP: ["its links form a loop", "Remove the link."],
  ENAMETOOLONG: ["the path is too long", "Shorten the names, or nest less deeply."],
};

/** The code of an error that the operating system gave. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Explains an error of the operating system. Any other error is returned as it is. */
export function fileError(error: unknown, action: "read" | "write", path: string): unknown {
  const reported = systemCode(error);
  if (reported === undefined) return error;
  const [reason, remedy] = EXPLANATIONS[reported] ?? [
    `the system reports ${reported}`,
    "Check the disk and try again.",
  ];
  const code = action === "read" ? "FileUnreadable" : "FileUnwritable";
  return new SitemintError("input", code, `Cannot ${action} ${quote(path)}: ${reason}.`, { remedy, cause: error });
}
