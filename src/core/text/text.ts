/** The encoding that a byte-order mark declares, which in a browser overrides any other declaration. */
export function markedEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : undefined;
}

/** Reads UTF-8, or UTF-16 with a byte-order mark, and drops the mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(markedEncoding(bytes)).decode(bytes);
}

/** Text that is no valid percent-encoding is taken as it is. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** With commas between thousands. The first use of `toLocaleString` takes longer than packing a small site. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

// These are not literals, for which V8 would load Unicode's tables at every start of the command.
/** Some letters and marks draw nothing either, such as U+3164, and are valid in a JavaScript name. */
const INVISIBLE = String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]`;
/** U+2139 is both a pictograph and a letter, so a selector after it could hide in a name. */
const EMOJI = String.raw`(?:(?!\p{ID_Continue})\p{Extended_Pictographic})`;
const PART_OF_EMOJI = String.raw`(?<=${EMOJI})\ufe0f|(?<=${EMOJI}[\ufe0f\p{Emoji_Modifier}]?)\u200d${EMOJI}`;
let invisible: RegExp | undefined;

/**
 * Spells out each character that draws nothing, reorders text or controls a terminal, as a `\u` escape that is also
 * valid in JSON. The joiners and selectors within an emoji stay. With `multiline`, so do tabs and line ends.
 * @example
 * ```ts
 * import { escapeInvisible } from "sitemint/core";
 *
 * console.log(escapeInvisible("pay\u3164()")); // Prints the escape, and so shows that this is not pay().
 * ```
 */
export function escapeInvisible(text: string, { multiline = false }: { multiline?: boolean } = {}): string {
  if (!/[^ -~]/.test(text)) return text;
  invisible ??= new RegExp(String.raw`\r\n|(?!${PART_OF_EMOJI})${INVISIBLE}`, "gu");
  return text.replace(invisible, (found) =>
    multiline && ["\t", "\n", "\r\n"].includes(found)
      ? found
      : found.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}
