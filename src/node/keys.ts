import { decryptKeystoreJson, isKeystoreJson, N, Wallet } from "ethers";
import { trimPasted } from "../core/text/pasted";
import { SitemintError } from "../core/errors";

// No error here has a cause or quotes its input, as either could hold the key.

/** Takes a key with or without `0x`, and gives it with. */
export function parsePrivateKey(text: string): string {
  const digits = trimPasted(text).replace(/^0x/i, "").toLowerCase();
  const problem = problemWith(digits);
  if (!problem) return `0x${digits}`;
  throw new SitemintError("input", "InvalidPrivateKey", `The private key ${problem}.`, {
    remedy: "Give the key's 64 hex digits, with or without 0x.",
  });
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
  const spellings = isKeystoreJson(text) ? spellingsOf(password) : [];
  for (const [index, spelling] of spellings.entries()) {
    try {
      // Given as text, ethers would normalise it.
      return new Wallet((await decryptKeystoreJson(text, new TextEncoder().encode(spelling))).privateKey);
    } catch (error) {
      if ((error as { argument?: string }).argument !== "password") break;
      if (index < spellings.length - 1) continue;
      throw new SitemintError("input", "WrongPassword", "The password does not open the keystore.", {
        remedy: "Check the password.",
      });
    }
  }
  throw new SitemintError("input", "InvalidKeystore", "The keystore is damaged, or is not a version 3 keystore.", {
    remedy: "Give the encrypted JSON file that geth or cast wallet wrote.",
  });
}

/** geth and `cast` take a password's bytes as typed, which differs between keyboards, and ethers takes its NFKC form. */
function spellingsOf(password: string): string[] {
  return [...new Set([password, ...["NFKC", "NFC", "NFD", "NFKD"].map((form) => password.normalize(form))])];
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
