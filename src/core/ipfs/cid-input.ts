import { SitemintError } from "../errors";
import { type Cid, cidFromBytes } from "./cid";
import { decodeMultibase } from "./multibase";
import { printable, quote } from "../text/names";
import { describePasted, trimPasted } from "../text/pasted";

/** The longest CID that we take, in base 2, fits. The bound matters because base conversion is quadratic. */
const MAX_CID_LENGTH = 1200;

/** A bare CID of either version in any base, or undefined. */
export function decodeCid(text: string): Cid | undefined {
  if (text.length > MAX_CID_LENGTH) return undefined;
  // A version 0 CID has no base prefix. The lower-case retry is for upper-case bases, and a capital that a text field gave.
  for (const spelling of text.startsWith("Qm") ? [`z${text}`] : [text, text.toLowerCase()]) {
    const bytes = decodeMultibase(spelling);
    try {
      if (bytes) return cidFromBytes(bytes);
    } catch {
      continue;
    }
  }
  return undefined;
}

/**
 * Finds what follows `ipfs` or `ipns` in a URI, a path, or the URL of a path or subdomain gateway.
 * Throws if a path follows that, because dropping it would silently name other content.
 */
export function findInAddress<T>(
  text: string,
  namespace: "ipfs" | "ipns",
  decode: (id: string) => T | undefined,
): T | undefined {
  const shapes = [
    `^${namespace}:/{0,3}(?:${namespace}/)?([^/?#]+)([^?#]*)`,
    `^(?:https?://)?([^/.]+)\\.${namespace}\\.[^/?#]+([^?#]*)`,
    `^(?:https?://[^/]+|dweb:|[^/.][^/.]*[.:][^/]+)?/?${namespace}/([^/?#]+)([^?#]*)`,
    "^([^/?#]+)([^?#]*)",
  ];
  for (const shape of shapes) {
    const [, id = "", path = ""] = new RegExp(shape, "i").exec(text) ?? [];
    const found = decode(id.replace(/%3d/gi, "="));
    if (found === undefined) continue;
    if (/^\/*$/.test(path)) return found;
    throw new SitemintError("input", "CidHasPath", `The path ${quote(path)} follows ${printable(id)}.`);
  }
  return undefined;
}

/** As `parseCid`, but undefined for text that holds no CID. */
export function tryParseCid(text: string): Cid | undefined {
  const trimmed = trimPasted(text);
  // Base64 has slashes of its own, so the text is tried whole before it is split.
  return decodeCid(trimmed) ?? findInAddress(trimmed, "ipfs", decodeCid);
}

/** Takes a CID of either version and any base: bare, as an `ipfs://` URI, an `/ipfs/` path or a gateway's URL. */
export function parseCid(text: string): Cid {
  const cid = tryParseCid(text);
  if (cid) return cid;
  throw new SitemintError("input", "InvalidCid", `${describePasted(text)} is not a CID.`);
}
