import type { Wallet } from "ethers";
import { parseDuration } from "../../core/chain/parse";
import type { WriteMode } from "../../core/execute/types";
import { parseConfirmations } from "../../core/execute/mode";
import { decodeText } from "../../core/text/text";
import { openKeystore, signerFromKey } from "../../node/keys";
import type { Context, Input } from "../command";
import { inputError } from "../failure";
import { SAFE_FILE, type WRITE } from "../flags";
import { checkOutput, readSmallFile } from "./files";

type WriteFlags = Input<typeof WRITE>;

const MAX_KEYSTORE_BYTES = 100_000;
const GIVE_KEY = "Set SITEMINT_PRIVATE_KEY or pass --keystore";

/** Chooses among sending, a dry run, signing, the relay and a Safe, and names the file that the write leaves. */
export async function chooseWriteMode(input: WriteFlags, context: Context): Promise<{ via: WriteMode; file?: string }> {
  const { keystore, dryRun, from, signOnly, validFor, safe, safeFile } = input;
  const relay = relayOf(input, context);
  if (relay && (signOnly ?? safe))
    throw misuse(`--relay and ${safe ? "--safe" : "--sign-only"} exclude each other.`, "Choose one.");
  if (signOnly && safe) throw misuse("--sign-only and --safe exclude each other.", "Choose one.");
  if (from && safe) throw misuse("--from and --safe exclude each other.", "Choose one.");
  if (from && !dryRun) throw misuse("--from only works with --dry-run.", "A real write is sent from its key.");
  if (validFor && !signOnly && !relay)
    throw misuse("--valid-for only works with --sign-only or --relay.", "Add one, or leave it out.");
  if (safeFile && !safe) throw misuse("--safe-file only works with --safe.", "Add that, or leave it out.");
  const seconds = validFor ? parseDuration(validFor) : undefined;
  const sending = { maxFeeGwei: input.maxFeeGwei, confirmations: parseConfirmations(input.confirmations ?? 1) };

  if (dryRun) {
    const remedy = `${GIVE_KEY}, or name the account with --from.`;
    return { via: { mode: "dry-run", from: from ?? safe ?? (await openSigner(keystore, context, remedy)).address } };
  }
  const file = safe ? (safeFile ?? SAFE_FILE) : signOnly;
  if (file) checkOutput(file, "json");
  if (safe) return { via: { mode: "safe", safe }, file };
  const signer = await openSigner(keystore, context, `${GIVE_KEY}; a Safe needs only --safe.`);
  if (relay)
    return { via: { mode: "relay", signer, url: relay, validFor: seconds, confirmations: sending.confirmations } };
  return { via: signOnly ? { mode: "sign", signer, validFor: seconds } : { mode: "send", signer, ...sending }, file };
}

/** For a write that cannot be signed for a relay. It ignores SITEMINT_RELAY, and still refuses the flag. */
export function withoutRelayVariable<Given extends WriteFlags>(input: Given, { env }: Context): Given {
  return input.relay === env.SITEMINT_RELAY?.trim() ? { ...input, relay: undefined } : input;
}

/** `--sign-only` and `--safe` win over SITEMINT_RELAY. */
function relayOf(input: WriteFlags, context: Context): string | undefined {
  const { relay } = (input.signOnly ?? input.safe) ? withoutRelayVariable(input, context) : input;
  return relay?.trim().toLowerCase() === "none" ? undefined : relay;
}

function misuse(message: string, remedy: string): Error {
  return inputError("InvalidUsage", message, remedy);
}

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
    throw inputError("MissingPassword", message);
  }
  output.secrets.add(password);
  output.waiting("Opening the keystore");
  const wallet = await openKeystore({ json, password });
  output.secrets.addKey(wallet.privateKey);
  return wallet;
}
