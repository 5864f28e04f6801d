import { sha256Hex } from "#hash";
import type { BlockSource } from "../../ipfs/blocks";
import { type Entry, readFile } from "../../ipfs/reader";
import { writtenRules } from "../../redirects/file";
import { bytesToLatin1 } from "../../text/bytes";
import { decodeText } from "../../text/text";
import { isBinary, isMedia, isSkippedByName, isSourceMap, MAX_FILE_BYTES } from "../files";
import { wholeSpan } from "../tally";
import { scanJson, scanValues } from "./values";
import type { Unpacker } from "../unpack";
import { elementsInFlight } from "./react";
import { scanCode, scanHtml, scanReactElements, scanStyle, scanXml } from "./markup";
import { fileNameIn, scanReferences } from "./references";
import type { Scan } from "./scan";

const RUNNABLE = /^\.([sx]?html?|svg|[cm]?js)$/i;
/** A source map that starts as a JSON object cannot run. */
const JSON_START = /^(\)]}'.*\n)?\s*\{\s*"\w+"\s*:/;

/** Reads one file of a build into its scan, if it is of a kind that can hold code or the values that code uses. */
export async function scanFile(scan: Scan, source: BlockSource, entry: Entry, unpacker: Unpacker): Promise<void> {
  const { type, cid, size } = entry;
  const { path } = scan;
  if (type !== "file" || isMedia(path)) return;
  if (isSourceMap(path) && startsAsJson(await readFile({ source, cid, maxBytes: 256 }))) return;
  if (size > MAX_FILE_BYTES) {
    if (isWasm(await readFile({ source, cid, maxBytes: 4 }))) scan.wasmDigest = cid;
    else scan.unchecked = `larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`;
    return;
  }

  const bytes = await readFile({ source, cid });
  const unpacked = await unpacker.unpack(path, bytes);
  try {
    // Bytes can be made to pass both as compressed data and as a script or page, so both readings count.
    scan.text = scanContent(scan, path, bytes);
    if (unpacked) {
      scan.isOpaque = false;
      if ("problem" in unpacked) scan.unchecked = unpacked.problem;
      else if (!isSourceMap(unpacked.name) || !startsAsJson(unpacked.bytes))
        scanContent(scan, unpacked.name, unpacked.bytes);
    }
    scanReferences(scan);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    scan.unchecked = "something in it is too long or nested too deeply";
  }
}

/** Gives the text, unless the content is binary. */
function scanContent(scan: Scan, path: string, bytes: Uint8Array): string | undefined {
  if (isWasm(bytes)) {
    scan.wasmDigest = sha256Hex(bytes);
    return undefined;
  }
  const text = decodeText(bytes);
  scanText(scan, path, text, bytes);
  return isBinary(bytes) ? undefined : text;
}

function isWasm(bytes: Uint8Array): boolean {
  return bytesToLatin1(bytes.subarray(0, 4)) === "\0asm";
}

function startsAsJson(bytes: Uint8Array): boolean {
  return JSON_START.test(decodeText(bytes.subarray(0, 256)));
}

function scanText(scan: Scan, path: string, text: string, bytes: Uint8Array): void {
  if (path === "_redirects") return scanRedirects(scan, bytes);
  if (/\.css$/i.test(path)) return scanStyle(scan, text);

  const isScript = /\.[cm]?js$/i.test(path);
  const markup = isScript ? undefined : markupOf(path, text);
  if (markup) {
    // In ISO-2022-JP, an escape sequence can sit unseen in the middle of a tag.
    if (text.includes("\x1b(") || text.includes("\x1b$")) scan.unchecked = "it has ISO-2022 escapes";
    return markup === "xml" ? scanXml(scan, text) : scanHtml(scan, text);
  }
  if (/\.txt$/i.test(path)) scanReactElements(scan, elementsInFlight(bytes));
  // A browser runs a script under almost any name.
  if ((!isScript && scanJson(scan, text)) || scanCode(scan, text)) {
    // To a script's parser, a line that starts with a URL is a label and a comment.
    if (!isScript) scanValues(scan, text, { prose: true, derived: true });
    return;
  }
  if (isScript) scan.unchecked = "it does not parse";
  if (isBinary(bytes)) scan.isOpaque = true;
  else scanValues(scan, text, { prose: true });
}

function markupOf(path: string, text: string): "html" | "xml" | undefined {
  if (/\.s?html?$/i.test(path)) return "html";
  // Gateways judge a file by its first bytes when its name tells them nothing.
  if (/\.(svg|xht|xhtml|xml|xslt?)$/i.test(path) || /^\s*<(\?xml|svg)/i.test(text)) return "xml";
  return /^\s*</.test(text) ? "html" : undefined;
}

function scanRedirects(scan: Scan, bytes: Uint8Array): void {
  for (const { fields } of writtenRules(bytes)) {
    const [from, url = "", status] = fields;
    const place = wholeSpan(fields.join(" "));
    scanValues(scan, place.text, { prose: true });
    scan.references.push({ url, via: "redirect", condition: from, place });
    // Kubo gives a rewritten file the type of the path that was asked for, so an image can be served as a script.
    const extension = (address = ""): string | undefined => /\.\w+$/.exec(fileNameIn(address))?.[0];
    const runs =
      isSkippedByName(fileNameIn(url)) ||
      (RUNNABLE.test(extension(from) ?? "") && !RUNNABLE.test(extension(url) ?? ".html"));
    if (status === "200" && runs && extension(from) !== extension(url)) {
      scan.note({ kind: "code-from-data", value: url, key: place.text, detail: `served as ${from}` }, place);
    }
  }
}
