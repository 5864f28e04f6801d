import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { systemCode } from "../fs-errors";
import { nameFromBytes, nameToBytes } from "../../core/text/names";
import type { Binary } from "./unixfs-encode";
import { bytesToLatin1 } from "../../core/text/bytes";

// Paths are handled as bytes, so that a name that is not UTF-8 can still be opened and is packed as it is.

export function isAscii(path: Binary): boolean {
  return !/[\x80-\xff]/.test(path);
}

export function toBinary(text: string): Binary {
  return bytesToLatin1(nameToBytes(text));
}

export function toText(path: Binary): string {
  return isAscii(path) ? path : nameFromBytes(Buffer.from(path, "latin1"));
}

/** The form that `node:fs` takes. */
export function toFsPath(path: Binary): string | Buffer {
  return isAscii(path) ? path : Buffer.from(path, "latin1");
}

export function realPath(path: Binary): Binary {
  return realpathSync.native(toFsPath(path), "latin1");
}

/** Where a path that may not exist yet will be, once the links above it are followed. */
export function futureRealPath(path: string): Binary {
  try {
    return realPath(toBinary(path));
  } catch (error) {
    const absolute = resolve(path);
    if (systemCode(error) === undefined || dirname(absolute) === absolute) throw error;
    return join(futureRealPath(dirname(absolute)), toBinary(basename(absolute)));
  }
}

export function withSeparator(folder: Binary): Binary {
  return folder.endsWith(sep) ? folder : folder + sep;
}

export function isWithin(folder: Binary, path: Binary): boolean {
  return withSeparator(path).startsWith(withSeparator(folder));
}
