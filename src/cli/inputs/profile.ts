import { extname } from "node:path";
import type { Profile } from "../../core/site/status";
import { quote } from "../../core/text/names";
import { inputError } from "../failure";
import { readSmallFile } from "./files";

export interface ProfileInput {
  name?: string;
  description?: string;
  url?: string;
  image?: string;
  repository?: string;
}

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
export function readProfile({ name, description, url, image, repository }: ProfileInput): Partial<Profile> {
  const profile = { name, description, externalURL: url, image: image?.trim() && imageUri(image.trim()), repository };
  return Object.fromEntries(
    Object.entries(profile).flatMap(([field, value]) => (value === undefined ? [] : [[field, value.trim()]])),
  );
}

function imageUri(image: string): string {
  if (/^(data:|https:\/\/|ipfs:\/\/)/i.test(image)) return image;
  const type = image.includes("://") ? undefined : IMAGE_TYPES[extname(image).toLowerCase()];
  if (!type) {
    const remedy = "Give an SVG, PNG, JPEG, GIF or WebP file, or an https:, ipfs: or data: URI.";
    throw inputError("InvalidImage", `${quote(image)} is not an image that a wallet can show.`, remedy);
  }
  return `data:image/${type};base64,${readSmallFile(image, MAX_IMAGE_BYTES, "an on-chain image").toString("base64")}`;
}
