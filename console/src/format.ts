import { escapeInvisible, explainError, formatDuration, SitemintError } from "sitemint/core";

const CHAINS: Record<number, string> = {
  1: "Ethereum",
  11155111: "Sepolia",
  1337: "Local chain",
  31337: "Local chain",
};

/** Spells out what is invisible or would reorder the text around it. Tabs and line ends stay. */
export function visible(text: string): string {
  return escapeInvisible(text, { multiline: true });
}

export function chainName(chainId: number): string {
  return CHAINS[chainId] ?? `Chain ${chainId}`;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** In the reader's own time zone, which it names. */
export function date(seconds: number): string {
  const parts = { year: "numeric", month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" } as const;
  return new Date(seconds * 1000).toLocaleString("en-GB", { ...parts, timeZoneName: "short" });
}

/** Seconds count only in the last hour, and minutes in the last day. */
export function span(seconds: number): string {
  const unit = seconds < 3600 ? 1 : seconds < 86_400 ? 60 : 3600;
  return formatDuration(Math.max(0, Math.floor(seconds / unit) * unit));
}

export function ether(wei: string): string {
  const digits = wei.padStart(19, "0");
  return `${digits.slice(0, -18)}.${digits.slice(-18)}`.replace(/\.?0+$/, "");
}

export function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function shortAddress(address: string): string {
  return `${address.slice(0, 6)}…${address.slice(-4)}`;
}

export interface Problem {
  message: string;
  remedy?: string;
  /** Trying the same again cannot help. */
  isFinal?: boolean;
}

const NEW_PRICE = "Close this. The form shows the new price: mint again if you accept it.";
const NODE_FAILS = "If it lasts, tell whoever runs this console.";
/** These replace the library's remedies that name an option which the page lacks. */
const REMEDIES: Record<string, string> = {
  BlockMissing: "Store that build with “sitemint pin”, where this console’s storage can find it.",
  ContentRevoked: "Find out why. If it is safe, use “sitemint publish --force”.",
  FeeNotPaid: NEW_PRICE,
  InsufficientFunds: "Send ether to that account, or connect another.",
  NodeBehind: NODE_FAILS,
  NodeFailed: NODE_FAILS,
  NodeTimeout: NODE_FAILS,
  NodeUnreachable: NODE_FAILS,
  NothingToSet: "Change a field first.",
  PriceTooHigh: NEW_PRICE,
  SignerFailed: "Open the wallet, unlock it, and see whether it sent anything.",
};
/** Refusals that the same form would get again. So would any mistake in the input. */
const FINAL = [
  "ContentRevoked",
  "FeeNotPaid",
  "InvalidLabel",
  "LabelReserved",
  "LabelShadowed",
  "LabelTaken",
  "PriceTooHigh",
];

export function problemOf(error: unknown): Problem {
  const { kind, code, message, remedy } = explainError(error) ?? Object(error);
  const own = typeof message === "string" && message ? message : "It failed, and gave no reason.";
  const reason = code === "SignerFailed" && rootMessageOf(error);
  return {
    message: reason ? `${own} It says: “${reason.slice(0, 300)}”` : own,
    // Any other remedy that names a flag is for the command alone.
    remedy: REMEDIES[code] ?? (/ --\w/.test(remedy) ? undefined : remedy),
    isFinal: (kind === "input" && code !== "WrongChain") || FINAL.includes(code),
  };
}

/** The library keeps a wallet's own words out of its message, and gives them as the cause. */
function rootMessageOf(error: unknown): string | undefined {
  const { cause, message } = Object(error);
  if (error instanceof SitemintError) return rootMessageOf(cause);
  return typeof message === "string" ? message : undefined;
}
