import { sha256Hex } from "#hash";
import { utf8ToBytes } from "../../text/bytes";
import type { Fact, Span } from "../tally";
import type { Scan } from "./scan";
import { HOME_HOST, resolveUrl } from "./references";

export interface ValueOptions {
  /** Where a match is, if the text was taken from a larger one. */
  locate?(match: Span): Span;
  /** The text is a whole file or a page's words, and not one string that code can use as it is. */
  prose?: boolean;
  /** The text was computed from parts that were scanned already. */
  derived?: boolean;
}

const METHODS = `eth_sendTransaction eth_sendRawTransaction eth_sendRawTransactionSync eth_sendUserOperation eth_sign
  eth_signTransaction eth_signTypedData eth_signTypedData_v1 eth_signTypedData_v3 eth_signTypedData_v4 eth_decrypt
  personal_sign wallet_sendCalls wallet_sendTransaction wallet_grantPermissions wallet_requestExecutionPermissions
  sendTransaction sendTransactionAsync sendTransactionSync sendUncheckedTransaction sendRawTransaction sendCalls
  sendUserOperation signMessage signMessageAsync signTypedData signTypedDataAsync _signTypedData signTransaction
  signAuthorization writeContract writeContractAsync writeContractSync setApprovalForAll increaseAllowance
  increaseApproval transferFrom safeTransferFrom safeBatchTransferFrom transferWithAuthorization
  TransferWithAuthorization PermitSingle PermitBatch PermitTransferFrom PermitBatchTransferFrom`.split(/\s+/);
/** These are also plain words, so in a string they count only alone or as a signature. */
const WORDS = ["approve", "permit", "Permit", "transfer"];
const SELECTORS: Record<string, string> = {
  "095ea7b3": "approve",
  a22cb465: "setApprovalForAll",
  "39509351": "increaseAllowance",
  d73dd623: "increaseApproval",
  d505accf: "permit",
  "8fcbaf0c": "DAI's permit",
  "87517c45": "Permit2's approve",
  "2b67b570": "Permit2's permit",
  "2a2d80d1": "Permit2's batch permit",
  a9059cbb: "transfer",
  "23b872dd": "transferFrom",
  "42842e0e": "safeTransferFrom",
  b88d4fde: "safeTransferFrom",
  f242432a: "safeTransferFrom",
  "2eb2c2d6": "safeBatchTransferFrom",
};

export const WALLET_NAMES = new Set([...METHODS, ...WORDS]);

const WALLET_NAME = new RegExp(`\\b(?:(?:${METHODS.join("|")})\\b|(?:${WORDS.join("|")})(?=\\())`, "g");
const HEX_RUN = /[0-9a-f]{8,}/gi;
const ESCAPE = /\\u([\da-f]{4})|\\u\{([\da-f]{1,5})\}|(?:\\x|%)([\da-f]{2})|&#x([\da-f]{1,5});|&#(\d{1,6});|\\(?=\/)/gi;

const SCHEME = String.raw`(?:\b(?:https?|wss?|stuns?|turns?):[/\\]*|:\/\/[/\\]*|(?<=^|[\s"'\x60(=,])[/\\]{2,})`;
const AUTHORITY = String.raw`(?:\*\.)?(\[[\da-f:.]{2,45}\]|[^\s/\\?#"'\x60<>(){}[\],;|^$*]+)`;
const URL_START = new RegExp(SCHEME + AUTHORITY, "gi");
/** With no scheme, a host is told from a file's or a setting's name by a path, or by an ending that is no word. */
const BARE_HOST =
  /^\.?((?:[\p{L}\d-]{1,63}\.){1,9}(?:(?:com|net|org|io|xyz|eth|fi|finance|dev|co|cc|ru|cn|gg|ai)(?=$|[:/?])|(?!js\/)[a-z]{2,12}(?=\/)))/u;
/** The first bytes of WebAssembly or of gzip, in base64. */
const ENCODED = /(?:^|,)(?:(AGFzbQ)|H4sI)/;
/** Every SVG names this host in its namespace. */
const NAMESPACE_HOST = "www.w3.org";

/** Finds the addresses, hosts and wallet methods in some text. */
export function scanValues(scan: Scan, written: string, { locate, prose, derived }: ValueOptions = {}): void {
  if (written.length < 4) return;
  const text = /[\\%&]/.test(written) ? unescaped(written) : written;
  const note = (fact: Fact, start: number, length: number, once = derived): void => {
    const match = { text, start, end: start + length };
    scan.note(fact, { table: 0, ...(locate?.(match) ?? match) }, once);
  };

  for (const { 0: run, index } of matches(text, HEX_RUN)) {
    for (const [fact, start, length] of factsInHex(run.toLowerCase(), /x/i.test(text.charAt(index - 1)))) {
      fact.bare = fact.kind === "address" && start === 0 && run === run.toLowerCase();
      note(fact, index + start, length - Math.min(start, 0));
    }
  }
  for (const { 0: whole, 1: authority = "", index } of matches(text, URL_START)) {
    const start = index + whole.length - authority.length;
    const named = /\b(?:ipfs|ipns|ar|bzz):\/\/$/i.exec(text.slice(Math.max(start - 8, 0), start))?.[0];
    const host = named ? named.toLowerCase() + authority : hostOf(`https://${authority.replace(/[.:!]$/, "")}`);
    const doubtful = !whole.includes(":") && !/\.[a-z][\w-]+(:\d+)?$|^\d+(\.\d+){3}|[^ -~]/i.test(authority);
    if (host && !doubtful) note({ kind: "host", value: host }, start, authority.length);
  }
  if (prose) return;

  // A browser drops tabs and line breaks from an address, and allows nearly anything before an "@".
  const whole = /^[\0- ]*(?:[a-z]+:|[/\\]{2})/i.test(text.replace(/[\t\n\r]/g, "")) && hostOf(written);
  if (whole) note({ kind: "host", value: whole }, 0, text.length, true);
  const bare = text.includes(".") && BARE_HOST.exec(text);
  const bareHost = bare && hostOf(`https://${bare[1]}`);
  if (bareHost) note({ kind: "host", value: bareHost }, 0, bare[0].length);

  if (WORDS.includes(text)) note({ kind: "wallet-call", value: text }, 0, text.length);
  for (const { 0: value, index } of matches(text, WALLET_NAME))
    note({ kind: "wallet-call", value }, index, value.length);
  const encoded = ENCODED.exec(text);
  if (encoded) {
    const value = `${encoded[1] ? "WebAssembly" : "gzip data"} in a string`;
    note({ kind: "code-from-data", value, key: digestOf(text) }, encoded.index, 16);
  }
}

export function digestOf(text: string): string {
  return sha256Hex(utf8ToBytes(text));
}

/** Most strings have no match, and `matchAll` copies its pattern for each. */
function matches(text: string, pattern: RegExp): Iterable<RegExpExecArray> {
  return text.search(pattern) < 0 ? [] : text.matchAll(pattern);
}

/** A string may itself hold JSON, markup or a query, whose escapes its reader will undo. */
function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, unit?: string, point?: string, byte?: string, entity?: string, decimal?: string) => {
    const hex = unit ?? point ?? byte ?? entity;
    return hex || decimal ? String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)) : "";
  });
}

/** Each fact in a run of hex digits, with its start and length. The start is -2 where `0x` is part of it. */
function* factsInHex(run: string, prefixed: boolean): Generator<[Fact, number, number]> {
  const address = (digits: string): Fact => ({ kind: "address", value: `0x${digits}`, minor: /^(.)\1+$/.test(digits) });
  const first = prefixed ? -2 : 0;
  if (run.length === 40 && (prefixed || /[a-f]/.test(run))) return yield [address(run), first, 40];
  const selector = run.slice(0, 8);
  const detail = SELECTORS[selector];
  if (detail) yield [{ kind: "wallet-call", value: `0x${selector}`, detail }, first, 8];
  // In calldata an address is padded to a word, in which a small number has more zeros still.
  for (let word = run.length % 64 === 0 ? 0 : 8; word + 64 <= run.length; word += 64) {
    if (/^0{24}(?!0{12})/.test(run.slice(word, word + 36)))
      yield [address(run.slice(word + 24, word + 64)), word + 24, 40];
  }
}

function hostOf(address: string): string | undefined {
  const host = resolveUrl(address)?.hostname.replace(/\.$/, "") ?? "";
  return /^\[|\w\.\w/.test(host) && host !== NAMESPACE_HOST && host !== HOME_HOST ? host : undefined;
}

/** False if the text is not JSON. */
export function scanJson(scan: Scan, json: string): boolean {
  try {
    JSON.parse(json);
  } catch {
    return false;
  }
  for (const { 0: literal, index } of json.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"/g)) {
    const locate = (match: Span): Span =>
      match.text.length === literal.length - 2
        ? { text: json, start: index + 1 + match.start, end: index + 1 + match.end }
        : match;
    scanValues(scan, literal.includes("\\") ? (JSON.parse(literal) as string) : literal.slice(1, -1), { locate });
  }
  return true;
}
