import { parseDuration } from "../../core/chain/parse";
import type { Ending } from "../../core/execute/types";
import { parseConfirmations } from "../../core/execute/via";
import type { Context } from "../command";
import { inputError } from "../failure";
import { checkOutput } from "./files";
import { SAFE_FILE } from "../flags";
import { openSigner } from "./signer";

export interface EndingInput {
  keystore?: string;
  maxFeeGwei?: string;
  confirmations?: string;
  dryRun?: boolean;
  from?: string;
  signOnly?: string;
  relay?: string;
  validFor?: string;
  safe?: string;
  safeFile?: string;
}

const GIVE_KEY = "Set SITEMINT_PRIVATE_KEY or pass --keystore";

/** Decides how a write ends, and which file it then leaves. */
export async function chooseEnding(input: EndingInput, context: Context): Promise<{ via: Ending; file?: string }> {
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
export function withoutRelayVariable<Input extends EndingInput>(input: Input, { env }: Context): Input {
  return input.relay === env.SITEMINT_RELAY?.trim() ? { ...input, relay: undefined } : input;
}

/** A flag for another ending wins over the variable. */
function relayOf(input: EndingInput, context: Context): string | undefined {
  const { relay } = (input.signOnly ?? input.safe) ? withoutRelayVariable(input, context) : input;
  return relay?.trim().toLowerCase() === "none" ? undefined : relay;
}

function misuse(message: string, remedy: string): Error {
  return inputError("InvalidUsage", message, remedy);
}
