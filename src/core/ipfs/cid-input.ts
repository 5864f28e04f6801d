import { SitemintError } from "../errors";
import { type Cid, cidFromBytes } from "./cid";
import { printable, quote } from "../text/names";
import { describePasted, trimPasted } from "../text/pasted";
import { hexToBytes } from "../text/bytes";

/** The longest CID that we take, in base 2, fits. The bound matters because base conversion is quadratic. */
const MAX_CID_LENGTH = 1200;

const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";
const BASE62 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** By prefix. The bases in upper case are left to the caller, who can lower them. */
const ALPHABETS: Record<string, string> = {
  0: DIGITS.slice(0, 2),
  7: DIGITS.slice(0, 8),
  9: DIGITS.slice(0, 10),
  f: DIGITS.slice(0, 16),
  b: BASE32,
  c: BASE32,
  v: DIGITS.slice(0, 32),
  t: DIGITS.slice(0, 32),
  h: "ybndrfg8ejkmcpqxot1uwisza345h769",
  k: DIGITS,
  z: "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz",
  Z: "123456789abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ",
  m: `${BASE62}+/`,
  M: `${BASE62}+/`,
  u: `${BASE62}-_`,
  U: `${BASE62}-_`,
  "🚀": "🚀🪐☄🛰🌌🌑🌒🌓🌔🌕🌖🌗🌘🌍🌏🌎🐉☀💻🖥💾💿😂❤😍🤣😊🙏💕😭😘👍😅👏😁🔥🥰💔💖💙😢🤔😆🙄💪😉☺👌🤗💜😔😎😇🌹🤦🎉💞✌✨🤷😱😌🌸🙌😋💗💚😏💛🙂💓🤩😄😀🖤😃💯🙈👇🎶😒🤭❣😜💋👀😪😑💥🙋😞😩😡🤪👊🥳😥🤤👉💃😳✋😚😝😴🌟😬🙃🍀🌷😻😓⭐✅🥺🌈😈🤘💦✔😣🏃💐☹🎊💘😠☝😕🌺🎂🌻😐🖕💝🙊😹🗣💫💀👑🎵🤞😛🔴😤🌼😫⚽🤙☕🏆🤫👈😮🙆🍻🍃🐶💁😲🌿🧡🎁⚡🌞🎈❌✊👋😰🤨😶🤝🚶💰🍓💢🤟🙁🚨💨🤬✈🎀🍺🤓😙💟🌱😖👶🥴▶➡❓💎💸⬇😨🌚🦋😷🕺⚠🙅😟😵👎🤲🤠🤧📌🔵💅🧐🐾🍒😗🤑🌊🤯🐷☎💧😯💆👆🎤🙇🍑❄🌴💣🐸💌📍🥀🤢👅💡💩👐📸👻🤐🤮🎼🥵🚩🍎🍊👼💍📣🥂",
};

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

/** Undefined for text that is in no base. It takes quadratic time. */
export function decodeMultibase(text: string): Uint8Array | undefined {
  const [prefix = "", ...characters] = text.replace(/=+$/, "");
  const alphabet = [...(ALPHABETS[prefix] ?? "")];
  const digits = characters.map((character) => alphabet.indexOf(character));
  if (digits.length === 0 || digits.includes(-1)) return undefined;
  const value = digits.reduce((sum, digit) => sum * BigInt(alphabet.length) + BigInt(digit), 0n);

  const bits = Math.log2(alphabet.length);
  if (!Number.isInteger(bits)) {
    const zeros = digits.findIndex((digit) => digit > 0);
    return zeros < 0 ? undefined : toBytes(value, zeros + Math.ceil(value.toString(16).length / 2));
  }
  const spare = (digits.length * bits) % 8;
  if (spare >= bits || BigInt.asUintN(spare, value) > 0n) return undefined;
  return toBytes(value >> BigInt(spare), (digits.length * bits) >> 3);
}

function toBytes(value: bigint, length: number): Uint8Array {
  return hexToBytes(value.toString(16).padStart(length * 2, "0"));
}
