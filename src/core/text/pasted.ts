import { quote } from "./names";

/** Pasting brings along spaces, invisible marks, and the quotes or brackets that were around the text. */
export function trimPasted(text: string): string {
  const visible = text.replace(/\p{Cf}/gu, "").trim();
  return /^["'`<“‘].*["'`>”’]$/s.test(visible) ? visible.slice(1, -1).trim() : visible;
}

/**
 * Names a pasted value in a message, and quotes it only if it cannot be a secret.
 * A URL may hold a token, and 32 bytes of hex may be a key pasted in the wrong place.
 */
export function describePasted(text: string): string {
  if (/https?:|@|\?/i.test(text)) return "That URL";
  return /^(0x)?[0-9a-f]{64}$/i.test(trimPasted(text)) ? "That hex value" : quote(text.trim());
}
