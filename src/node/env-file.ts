import { readFileSync, statSync } from "node:fs";
import { toBinary, toFsPath } from "./folder/disk-path";
import { fileError } from "./fs-errors";
import { quote } from "../core/text/names";
import { SitemintError } from "../core/errors";

const MAX_BYTES = 1024 * 1024;
const ASSIGNMENT = /^\s*(?:export\s+|set\s+|\$env:)?([A-Za-z_][\w.-]*)\s*(?:[=:]\s*(.*))?/is;
const CLOSING_QUOTES: Record<string, string> = { '"': '"', "'": "'", "`": "`", "“": "”", "‘": "’" };
const SAVE_AGAIN = "Save the file as UTF-8.";

export interface EnvFileOptions {
  path: string;
  /** The variables to read. A `.env` file is often shared with other tools, whose lines may follow other rules. */
  names: RegExp;
}

/**
 * Reads variables from a `.env` file, however it was saved. A missing file holds none. Values are taken as written,
 * with no escapes and no `$` expansion, and the last assignment wins. No error shows a value.
 */
export function readEnvFile(options: EnvFileOptions): Record<string, string> {
  return parseEnv(readBytes(options.path), options);
}

export function parseEnv(bytes: Buffer, { path, names }: EnvFileOptions): Record<string, string> {
  const lines = decode(bytes, path).split(/\r\n|\r|\n/);
  const variables: Record<string, string> = {};
  for (const [index, line] of lines.entries()) {
    const [, spelled = "", written] = ASSIGNMENT.exec(line) ?? [];
    const name = spelled.toUpperCase();
    if (!names.test(name)) continue;
    const value = written === undefined ? undefined : unquote(written);
    if (value === undefined) {
      const fault = written === undefined ? 'has no "="' : "has an unclosed quote, or text after the closing one";
      throw invalid(`Line ${index + 1} of ${quote(path)} ${fault}.`, "Write it as NAME=value, on one line.");
    }
    if (value.includes("\ufffd")) throw invalid(`Line ${index + 1} of ${quote(path)} is not UTF-8.`, SAVE_AGAIN);
    variables[name] = value;
  }
  return variables;
}

function unquote(written: string): string | undefined {
  const closing = CLOSING_QUOTES[written.charAt(0)];
  // As in a shell, a # inside a word is part of it: passwords have them.
  if (!closing) return written.replace(/(^|\s)#.*/s, "").trim();
  return new RegExp(`^.([^${closing}]*)${closing}\\s*(?:#.*)?$`, "s").exec(written)?.[1];
}

function readBytes(path: string): Buffer {
  const file = toFsPath(toBinary(path));
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    // Python's virtual environments are often folders of this name.
    if (!stats || stats.isDirectory()) return Buffer.alloc(0);
    if (stats.size > MAX_BYTES) throw invalid(`${quote(path)} is over 1 MiB.`, "Keep only NAME=value lines in it.");
    return readFileSync(file);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

function decode(bytes: Buffer, path: string): string {
  if (!bytes.includes(0)) return bytes.toString();
  // The file starts with a byte-order mark or with ASCII, so UTF-16 shows its byte order either way.
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (bytes[0] === 0xfe || bytes[0] === 0 ? units.swap16() : units).toString("utf16le");
  // PowerShell's >> adds UTF-16 to a UTF-8 file, which then reads as neither.
  if (text.includes("\0") || /[A-Z_]{4} *=/.test(bytes.toString("latin1"))) {
    throw invalid(`${quote(path)} is not text in one encoding.`, SAVE_AGAIN);
  }
  return text;
}

function invalid(message: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidEnvFile", message, { remedy });
}
