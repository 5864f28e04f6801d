import { type AnyCode, type ErrorKind, SitemintError } from "../core/errors";

export interface Failure {
  kind: ErrorKind | "interrupted" | "unexpected";
  code: string;
  message: string;
  remedy?: string;
  stack?: string;
}

export const EXIT_CODES: Record<Failure["kind"], number> = {
  unexpected: 1,
  input: 2,
  refused: 3,
  network: 4,
  mismatch: 5,
  interrupted: 130,
};

export const INTERRUPTED: Failure = { kind: "interrupted", code: "Interrupted", message: "Interrupted." };

const withoutRelay = (remedy: string): string => `${remedy} To pay from the key itself, pass --relay none.`;

/** The library knows of no flags, so its remedies are completed here. */
const FLAG_REMEDIES: Record<string, (remedy: string) => string> = {
  ContentRevoked: () => "Find out why. If it is safe, pass --force.",
  RemoteStorageRequired: (remedy) => `${remedy} The flags are --provider, --kubo and --gateway.`,
  BlockMissing: (remedy) => `${remedy} The flags are --store, --provider, --kubo and --gateway.`,
  NoProvider: (remedy) => `${remedy} The flags are --kubo, --pin and --provider.`,
  NameGrantMissing: () =>
    "Have that account run sitemint name grant for this name and site, without --sign-only, then link.",
  InsufficientFunds: () => "Fund the account, or pass --sign-only and have another account relay the request.",
  RegistryNotFound: () => "Ask the operator to check that the parent name points at Sitemint's resolver.",
  PriceNotAccepted: () => "Pass --max-price with the most that you will pay, in ether.",
  PriceTooHigh: () => "If you accept that, run it again with a higher --max-price.",
  PurchaseNeedsKey: () => "Buy it with a key that holds ether: leave out --safe and --sign-only, or pass --relay none.",
  NoPendingBuild: () => "It may have gone live or lapsed. See its builds with sitemint history.",
  SiteNotFound: (remedy) => `${remedy} To find it, run sitemint list with --parent and --owner.`,
  RelayFailed: withoutRelay,
  RelayRefused: withoutRelay,
  RequestNotRelayed: withoutRelay,
};

export function describeFailure(error: unknown, debug: boolean): Failure {
  const stack = debug && error instanceof Error ? error.stack : undefined;
  if (error instanceof SitemintError) {
    const { kind, code, message, remedy } = error;
    return { kind, code, message, remedy: remedy && (FLAG_REMEDIES[code]?.(remedy) ?? remedy), stack };
  }
  const cause = (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").replace(/\.$/, "");
  return {
    kind: "unexpected",
    code: "Unexpected",
    message: `Something unexpected went wrong: ${cause}.`,
    remedy: "This is a bug in Sitemint. Run again with SITEMINT_DEBUG=1 for a trace to report.",
    stack,
  };
}

/** A mistake in what the user typed or set. */
export function inputError(code: AnyCode, message: string, remedy?: string): SitemintError {
  return new SitemintError("input", code, message, { remedy });
}
