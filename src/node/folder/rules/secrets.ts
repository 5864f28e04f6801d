import { createRequire } from "node:module";
import { SitemintError } from "../../../core/errors";
import { secretParts } from "../../../core/redact";
import { decodeText, markedEncoding } from "../../../core/text/text";
import { parseEnv } from "../../env-file";
import type { FileStart } from "../warnings";

export const ENV_FILE = /^\.env(rc)?(\.|$)|\.env$/i;
const SECRET_VARIABLES = /(PRIVATE_KEY|MNEMONIC)$|^SITEMINT_.*_(PASSWORD|TOKEN|SECRET)$/;
const LOGIN_FILE = /^(\.npmrc|\.netrc|\.git-credentials|credentials)$/;
const LOGIN = /_auth(Token)?\s*=\s*[^\s$]|\bpassword\s+\S|:\/\/[^\s/]+@|aws_secret_access_key\s*=\s*\S/;
const KEY_STORE_FILE = /\.(p12|pfx|jks)$/i;
/** The names under which a file that is no text can be a key file. */
export const BINARY_SUSPECT = new RegExp(`${ENV_FILE.source}|${KEY_STORE_FILE.source}`, "i");
/** Sixty-four hex digits are as often a checksum, and 64 numbers a table, so for those the name decides. */
const NAMED_AS_KEY = /^(?!.*(pub|sha\d|index)).*(key|secret|private|wallet|deployer|\.pk$|^id\.json$)/i;

const MAX_KEY_FILE_BYTES = 2 ** 16;
const MAX_BARE_KEY_BYTES = 1024;
/** A brace, a bracket, white space, or the start of a byte-order mark. */
const JSON_STARTS = new Set([...Buffer.from("{[ \t\r\n"), 0xef, 0xfe, 0xff]);
/** In UTF-8 or UTF-16. Decoding a file that is no text costs more than hashing it. */
const JSON_OPENING = /^[\xef\xbb\xbf\xfe\xff\s\0]*[{[][\s\0]*["{\d]/;

/** Each asks for the value as well as its name, which code that reads such files has too. */
const JSON_FORMS: [what: string, ...RegExp[]][] = [
  ["is a keystore", /"kdf"\s*:/, /"(ciphertext|message)"\s*:\s*"(0x)?[\da-f]{32,}"/i],
  ["is a private JSON Web Key", /"kty"\s*:/, /"d"\s*:\s*"[\w-]{40,}"/],
  ["holds a private key", /"priv(ate)?_?key"\s*:\s*"((0x)?[\da-f]{64}|CA[\w+/=]{80,})"/i],
  ["holds a recovery phrase", /"(mnemonic|phrase)"\s*:\s*"([a-z]{3,8} ){11,23}[a-z]{3,8}"/],
];

/** What makes a file a key file, if anything does. */
export function keyFile({ names, size, bytes }: FileStart): string | undefined {
  const named = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  if (named(ENV_FILE)) return size > bytes.length ? "cannot be checked for keys" : secretVariable(bytes);
  if (size > MAX_KEY_FILE_BYTES) return undefined;
  if (named(KEY_STORE_FILE)) return "is a store of private keys";
  if (named(LOGIN_FILE) && LOGIN.test(decodeText(bytes))) return "holds a login";
  const maybeJson = JSON_STARTS.has(bytes[0] ?? 0) && JSON_OPENING.test(bytes.toString("latin1", 0, 256));
  if (!maybeJson && size > MAX_BARE_KEY_BYTES && !named(/\.ppk$/i)) return undefined;

  const text = decodeText(bytes).trim();
  if (/^(AGE-SECRET-KEY-1\w{50}|PuTTY-User-Key-File-\d: )/m.test(text)) return "is a private key";
  if (/^((0x)?[\da-f]{64}|\[(\s*\d+\s*,){63}\s*\d+\s*\])$/i.test(text) && named(NAMED_AS_KEY))
    return "is a private key";
  if (/^([a-z]{3,8}\s+){11,23}[a-z]{3,8}$/.test(text) && isRecoveryPhrase(text)) return "is a recovery phrase";
  if (!/^[{[]/.test(text)) return undefined;
  return JSON_FORMS.find(([, ...signs]) => signs.every((sign) => sign.test(text)))?.[0];
}

/** Most of a site's bytes are images, fonts and the like, which show it at once and hold no key as text. */
export function isBinary(start: Buffer): boolean {
  for (let index = 0; index < 64 && index < start.length; index++) {
    const byte = start[index] as number;
    if (byte < 32 && (byte < 9 || byte > 13)) return !markedEncoding(start);
  }
  return false;
}

function secretVariable(bytes: Buffer): string | undefined {
  try {
    const variables = parseEnv(bytes, { path: ".env", names: SECRET_VARIABLES });
    const [name] = Object.entries(variables).find(([, value]) => value) ?? [];
    return name && `sets ${name}`;
  } catch (error) {
    if (error instanceof SitemintError) return "cannot be checked for keys";
    throw error;
  }
}

/** Loading ethers takes longer than packing a small site, so it waits for a file that looks like one. */
function isRecoveryPhrase(text: string): boolean {
  const { Mnemonic } = createRequire(__filename)("ethers") as typeof import("ethers");
  return Mnemonic.isValidMnemonic(text.replace(/\s+/g, " "));
}

/** More than the longest key or token, so that one that spans two chunks is found. */
const OVERLAP_BYTES = 2 ** 14;
/** A shorter password is as likely to be a word of the site's own. */
const MIN_SECRET_LENGTH = 12;

const PEM_MARK = Buffer.from("PRIVATE KEY");
/** What follows the mark of a real key: any headers, a body and the closing line. Line breaks may be escaped. */
const PEM_REST =
  /^PRIVATE KEY(?: BLOCK)?-----(?:\s|\\+[rn])+(?:[A-Z][\w-]+: [^\r\n\\]*(?:\s|\\+[rn])+){0,4}[A-Za-z\d+/]{60}[A-Za-z\d+/=\s\\]*-----END /;

/** Looks through every file for the secrets that this run holds, and through every text file for a PEM private key. */
export class SecretSearch {
  private readonly needles: Buffer[];
  private tail: Buffer | undefined;
  private wide = false;

  /** @param secrets Keys, passwords, tokens, and URLs that may hold one. */
  constructor(secrets: string[]) {
    const spellings = secrets.flatMap(partsOf).flatMap((part) => {
      return /^[\da-f]+$/i.test(part) ? [part, part.toLowerCase(), part.toUpperCase()] : [part];
    });
    this.needles = [...new Set(spellings)].map((spelling) => Buffer.from(spelling));
  }

  /** Without any, there is nothing to look for in a file that is no text. */
  get hasSecrets(): boolean {
    return this.needles.length > 0;
  }

  /** Takes each file's chunks in order, and gives what it found in this one. */
  find(chunk: Buffer, { first, last, binary }: { first: boolean; last: boolean; binary: boolean }): string | undefined {
    if (first) this.wide = markedEncoding(chunk) !== undefined;
    const bytes = this.wide ? Buffer.from(chunk.filter((byte) => byte !== 0)) : chunk;
    const seam = first || !this.tail ? undefined : Buffer.concat([this.tail, bytes.subarray(0, OVERLAP_BYTES)]);
    this.tail = last ? undefined : Buffer.from(bytes.subarray(-OVERLAP_BYTES));
    return this.findIn(bytes, binary) ?? (seam && this.findIn(seam, binary));
  }

  private findIn(bytes: Buffer, binary: boolean): string | undefined {
    if (this.needles.some((needle) => bytes.includes(needle)))
      return "holds a key, password or token that this run was given";
    if (binary) return undefined;
    for (let at = bytes.indexOf(PEM_MARK); at >= 0; at = bytes.indexOf(PEM_MARK, at + 1)) {
      if (PEM_REST.test(bytes.toString("latin1", at, at + OVERLAP_BYTES))) return "holds a private key in PEM form";
    }
    return undefined;
  }
}

/** Of a URL, its password and whatever is long and odd enough to be a key: not a name such as `ethereum-mainnet`. */
function partsOf(secret: string): string[] {
  const url = /^\s*(http|ws)s?:\/\//i.test(secret) && URL.canParse(secret) ? new URL(secret) : undefined;
  const password = url ? secretParts(url.password) : [];
  return secretParts(secret).filter(
    (part) =>
      part.length >= MIN_SECRET_LENGTH && (!url || password.includes(part) || /^(?=.*\d)[\w+/=-]{20,}$/.test(part)),
  );
}
