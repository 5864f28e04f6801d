import type { Wallet } from "ethers";
import { openKeystore, signerFromKey } from "../../node/keys";
import { decodeText } from "../../core/text/text";
import type { Context } from "../command";
import { inputError } from "../failure";
import { readSmallFile } from "./files";

const MAX_KEYSTORE_BYTES = 100_000;

/** The keystore if one is named, and otherwise SITEMINT_PRIVATE_KEY. */
export async function openSigner(keystore: string | undefined, context: Context, remedy: string): Promise<Wallet> {
  const { env, output, ask } = context;
  if (!keystore) {
    if (env.SITEMINT_PRIVATE_KEY) return signerFromKey(env.SITEMINT_PRIVATE_KEY);
    throw inputError("MissingKey", "No key is given.", remedy);
  }
  if (env.SITEMINT_PRIVATE_KEY) {
    output.warn({ code: "KeyIgnored", message: "A keystore is given, so SITEMINT_PRIVATE_KEY is not used." });
  }

  const json = decodeText(readSmallFile(keystore, MAX_KEYSTORE_BYTES, "a keystore"));
  const password = env.SITEMINT_KEYSTORE_PASSWORD ?? (await ask?.("Keystore password:", { secret: true }));
  if (password === undefined) {
    const message = "The keystore needs its password, and there is no terminal to ask at.";
    throw inputError("MissingPassword", message, "Set SITEMINT_KEYSTORE_PASSWORD.");
  }
  output.secrets.add(password);
  output.waiting("Opening the keystore");
  const wallet = await openKeystore({ json, password });
  output.secrets.addKey(wallet.privateKey);
  return wallet;
}
