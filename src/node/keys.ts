import { decryptKeystoreJson, N, Wallet } from "ethers";
import { quote } from "../core/text/names";
import { trimPasted } from "../core/text/pasted";
import { SitemintError } from "../core/errors";

// No error here has a `cause` or quotes a key or a password.

interface KeystoreCrypto {
  cipher?: unknown;
  kdf?: unknown;
}

/** What a file, a secret store or a shell adds to a password. */
const STRAY_CHARACTERS = {
  "ends in a newline": /[\r\n]+$/,
  "has a space or a byte-order mark at one end": /^\s+|\s+$/g,
  "has quotes around it": /^["']|["']\s*$/g,
};

/** Takes a key with or without `0x`, and returns it with `0x`. */
export function parsePrivateKey(text: string): string {
  const digits = trimPasted(text).replace(/^0x/i, "").toLowerCase();
  const problem = problemWith(digits);
  if (!problem) return `0x${digits}`;
  throw new SitemintError("input", "InvalidPrivateKey", `The private key ${problem}.`);
}

/**
 * A signer for a private key, with or without `0x`. No error shows the key.
 * @example
 * ```ts
 * import { signerFromKey } from "sitemint";
 *
 * export const wallet = signerFromKey(process.env.SITEMINT_PRIVATE_KEY ?? "");
 * ```
 */
export function signerFromKey(text: string): Wallet {
  return new Wallet(parsePrivateKey(text));
}

/**
 * Decrypts a version 3 keystore, as geth and `cast wallet` write.
 * @example
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { openKeystore } from "sitemint";
 *
 * export const open = (password: string) => openKeystore({ json: readFileSync("owner.json", "utf8"), password });
 * ```
 */
export async function openKeystore({ json, password }: { json: string; password: string }): Promise<Wallet> {
  const text = json.trim();
  checkKeystoreFormat(text);
  for (const form of unicodeForms(password)) {
    const wallet = await decrypt(text, form);
    if (wallet) return wallet;
  }
  for (const [stray, pattern] of Object.entries(STRAY_CHARACTERS)) {
    if (password.match(pattern) && (await decrypt(text, password.replace(pattern, "")))) {
      throw wrongPassword(`The password ${stray}, and is right otherwise.`, "Take that out where it is kept.");
    }
  }
  throw wrongPassword("The password does not open the keystore.", "Check the password.");
}

/** Refuses a file that no password could open, so that the error does not blame the password. */
function checkKeystoreFormat(text: string): void {
  let file: { version?: unknown; crypto?: KeystoreCrypto; Crypto?: KeystoreCrypto };
  try {
    file = Object(JSON.parse(text)) as typeof file;
  } catch {
    if (problemWith(text.replace(/^0x/i, "").toLowerCase())) throw invalidKeystore("is not JSON, or is cut short");
    throw invalidKeystore("is a private key that is not encrypted", "Give it as SITEMINT_PRIVATE_KEY instead.");
  }
  const version = Number(file.version);
  if (version === 4) throw invalidKeystore("is in version 4 of the format, which holds a validator's key");
  if (version !== 3) throw invalidKeystore("is not a version 3 keystore");

  const { cipher, kdf } = file.crypto ?? file.Crypto ?? {};
  const unsupported = (name: unknown, known: string[]): void => {
    if (typeof name !== "string" || known.includes(name.toLowerCase())) return;
    const fault = `uses ${quote(name.slice(0, 24))}, and Sitemint reads only ${known.join(" and ")}`;
    throw invalidKeystore(fault, "Export the key from its wallet, and encrypt it with cast wallet import.");
  };
  unsupported(cipher, ["aes-128-ctr"]);
  unsupported(kdf, ["scrypt", "pbkdf2"]);
}

/** Undefined if the password is wrong. */
async function decrypt(json: string, password: string): Promise<Wallet | undefined> {
  try {
    // Given as text, ethers would normalise the password.
    return new Wallet((await decryptKeystoreJson(json, new TextEncoder().encode(password))).privateKey);
  } catch (error) {
    const { argument } = error as { argument?: string };
    if (argument === "password") return undefined;
    throw invalidKeystore(argument === "address" ? "holds the key of another address than it names" : "is damaged");
  }
}

/** geth and `cast` take a password's bytes as typed, which differs between keyboards, and ethers takes its NFKC form. */
function unicodeForms(password: string): string[] {
  return [...new Set([password, ...["NFKC", "NFC", "NFD", "NFKD"].map((form) => password.normalize(form))])];
}

function invalidKeystore(
  fault: string,
  remedy = "Give the encrypted JSON file that geth or cast wallet wrote.",
): Error {
  return new SitemintError("input", "InvalidKeystore", `The keystore ${fault}.`, { remedy });
}

function wrongPassword(message: string, remedy: string): Error {
  return new SitemintError("input", "WrongPassword", message, { remedy });
}

function problemWith(digits: string): string | undefined {
  if (digits === "") return "is empty";
  if (/^([a-z]+\s+){11,}[a-z]+$/.test(digits)) return "is a recovery phrase, not a key";
  if (/[^0-9a-f]/.test(digits)) return "holds a character that is no hex digit";
  if (digits.length === 40) return "is an address, not a key";
  if (digits.length !== 64) return `has ${digits.length} digits`;
  const value = BigInt(`0x${digits}`);
  return value === 0n || value >= N ? "is outside the range of valid keys" : undefined;
}
