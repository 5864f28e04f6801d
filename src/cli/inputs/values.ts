import { extname } from "node:path";
import type { Profile } from "../../core/site/state";
import { quote } from "../../core/text/names";
import { describePasted, trimPasted } from "../../core/text/pasted";
import type { Input } from "../command";
import { inputError } from "../failure";
import type { PROFILE } from "../flags";
import { readSmallFile } from "./files";

/** In base64 this fits the 16,384 bytes that a site allows. */
const MAX_IMAGE_BYTES = 12_200;
const IMAGE_TYPES: Record<string, string> = {
  ".svg": "svg+xml",
  ".png": "png",
  ".jpg": "jpeg",
  ".jpeg": "jpeg",
  ".gif": "gif",
  ".webp": "webp",
};

/** The fields that were given, and no others. */
export function readProfile({ name, description, url, image, repository }: Input<typeof PROFILE>): Partial<Profile> {
  const profile = { name, description, externalURL: url, image: image?.trim() && imageUri(image.trim()), repository };
  return Object.fromEntries(
    Object.entries(profile).flatMap(([field, value]) => (value === undefined ? [] : [[field, value.trim()]])),
  );
}

function imageUri(image: string): string {
  if (/^(data:|https:\/\/|ipfs:\/\/)/i.test(image)) return image;
  const type = image.includes("://") ? undefined : IMAGE_TYPES[extname(image).toLowerCase()];
  if (!type) {
    throw inputError("InvalidImage", `${quote(image)} is not an image that a wallet can show.`);
  }
  return `data:image/${type};base64,${readSmallFile(image, MAX_IMAGE_BYTES, "an on-chain image").toString("base64")}`;
}

export function parseSwitch(text: string): boolean {
  const typed = trimPasted(text).toLowerCase();
  if (["on", "yes", "true", "1"].includes(typed)) return true;
  if (["off", "no", "false", "0"].includes(typed)) return false;
  throw inputError("InvalidChoice", `${describePasted(text)} is neither on nor off.`);
}

/** A count from 1, or `all`, which is infinity. */
export function parseLimit(text: string): number {
  if (trimPasted(text).toLowerCase() === "all") return Infinity;
  return parseNumber(text, "a count", "Give a whole number from 1, or all.");
}

export function parseNumber(text: string, what: string, remedy: string): number {
  const digits = /^#?(\d{1,15}|\d{1,3}(?:,\d{3}){1,4})$/.exec(trimPasted(text))?.[1];
  const value = Number(digits?.replaceAll(",", ""));
  if (value >= 1) return value;
  throw inputError("InvalidNumber", `${describePasted(text)} is not ${what}.`, remedy);
}

export function parseSize(text: string): number {
  const [, amount, prefix = "", binary] =
    /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/.exec(text.trim().toLowerCase()) ?? [];
  const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** (prefix ? "kmgt".indexOf(prefix) + 1 : 0));
  if (Number.isSafeInteger(bytes)) return bytes;
  throw inputError("InvalidCacheSize", `${quote(text)} is not a size.`);
}

export function parseThreshold(text: string): number {
  if (/^(0+|none|off)$/i.test(trimPasted(text))) return 0;
  return parseNumber(text, "a number of approvals", "Give a whole number, or 0 for none.");
}
