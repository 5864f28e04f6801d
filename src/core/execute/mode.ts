import { SitemintError } from "../errors";
import { asHttpUrl } from "../http/post";
import { describePasted, trimPasted } from "../text/pasted";
import { resolveAccount } from "../chain/ens/resolve";
import type { Chain } from "../chain/rpc/connect";
import { type Account, openAccount } from "../tx/account";
import type { SendHooks } from "../tx/journal";
import { parseFeeCap } from "../tx/fees";
import type { SendSettings, WriteMode } from "./types";

/** A write mode that has been checked, with its defaults filled in. `from` is the caller that the contracts see. */
export type OpenMode = { from: string } & (
  | {
      mode: "send";
      account: Account;
      timeoutMs: number;
      confirmations: number;
      cap: bigint | undefined;
      hooks?: SendHooks;
    }
  | { mode: "sign"; account: Account; validFor: number }
  /** `url` is that of the relay's `POST /relay`. */
  | { mode: "relay"; account: Account; validFor: number; url: URL; timeoutMs: number; confirmations: number }
  | { mode: "dry-run" }
  | { mode: "safe" }
);

const DAY = 86_400;
const WAIT_MS = 600_000;
const MAX_CONFIRMATIONS = 1000;
const BLOCK_MS = 12_000;

export function parseConfirmations(given: string | number): number {
  const count = Number(/^\d+$/.exec(trimPasted(String(given)))?.[0]);
  if (count >= 1 && count <= MAX_CONFIRMATIONS) return count;
  const message = `${describePasted(String(given))} is not a number of confirmations.`;
  throw new SitemintError("input", "InvalidConfirmations", message, {
    remedy: `Give a whole number from 1 to ${MAX_CONFIRMATIONS}.`,
  });
}

/** Whether the write ends in a signed request, which holds one call and no ether. */
export function isSigned({ mode }: OpenMode): boolean {
  return mode === "sign" || mode === "relay";
}

/** From a watcher's base address, or from that of its `POST /relay`. */
function parseRelayUrl(text: string): URL {
  const url = asHttpUrl(String(text));
  if (!url) {
    throw new SitemintError("input", "InvalidRelayUrl", "The relay's address is not an http:// or https:// URL.");
  }
  url.pathname = url.pathname.replace(/(\/relay)?\/*$/, "/relay");
  return url;
}

function waitOf(settings: SendSettings): { confirmations: number; timeoutMs: number } {
  const confirmations = parseConfirmations(settings.confirmations ?? 1);
  return { confirmations, timeoutMs: settings.timeoutMs ?? WAIT_MS + (confirmations - 1) * BLOCK_MS };
}

export async function openMode(chain: Chain, via: WriteMode): Promise<OpenMode> {
  switch (via?.mode) {
    case "send": {
      const [wait, { maxFeeGwei }] = [waitOf(via), via];
      const cap = maxFeeGwei === undefined ? undefined : parseFeeCap(maxFeeGwei);
      const account = await openAccount(via.signer);
      return {
        mode: "send",
        from: account.address,
        account,
        ...wait,
        cap,
        hooks: (via as { hooks?: SendHooks }).hooks,
      };
    }
    case "sign":
    case "relay": {
      const relay = via.mode === "relay" ? { url: parseRelayUrl(via.url), ...waitOf(via) } : undefined;
      const { validFor = relay ? WAIT_MS / 1000 : DAY } = via;
      if (!Number.isInteger(validFor) || validFor <= 0 || validFor > 365 * DAY) {
        throw new SitemintError("input", "InvalidDuration", `A request cannot be valid for ${validFor} seconds.`, {
          remedy: "Choose from one second to 365 days.",
        });
      }
      const account = await openAccount(via.signer);
      const signer = { from: account.address, account, validFor };
      return relay ? { mode: "relay", ...signer, ...relay } : { mode: "sign", ...signer };
    }
    case "dry-run":
    case "safe": {
      const account = via.mode === "safe" ? via.safe : via.from;
      if (typeof account === "string") return { mode: via.mode, from: await resolveAccount({ chain, account }) };
    }
  }
  throw new SitemintError("input", "InvalidEnding", "The write's `via` is none of the modes.", {
    remedy:
      'Give the mode "send" or "sign" with a signer, "relay" with a signer and url, "dry-run" with from, or "safe" with safe.',
  });
}
