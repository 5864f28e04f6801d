import type { Command, Flag, Flags } from "./command";

export const SAFE_FILE = "safe-batch.json";

export const JSON_OUTPUT = { json: { description: "print the result, or the error, as JSON" } } satisfies Flags;

export const HIDDEN = { hidden: { description: "take in dot files; .well-known always is" } } satisfies Flags;

/** How a folder is read and checked. */
export const CHECKS = {
  ...HIDDEN,
  strict: { description: "refuse a build that gets a warning" },
  allowSecret: {
    value: "<path>",
    description: "let a file through that holds a harmless key; * stands for part of a name",
    repeatable: true,
  },
} satisfies Flags;

export const COPIES = {
  fetchBack: {
    value: "<what>",
    description: "changed or all: how much is fetched back from a node that can be asked what it has",
    default: "changed",
  },
  minCopies: { value: "<n>", description: "go on if this many providers hold the build; all must unless given" },
} satisfies Flags;

export const COMMIT = {
  commit: { value: "<hash>", description: "the commit to record, or none; otherwise git's HEAD, if the tree is clean" },
} satisfies Flags;

export const YES = {
  yes: { short: "y", description: "do not ask first; needed where there is no terminal" },
} satisfies Flags;

/** What names a site. A parent is needed only with a bare label, and otherwise pins the site to that parent. */
export const TARGET = inGroup("Chain:", {
  rpc: { value: "<url>", description: "an Ethereum node", variable: "SITEMINT_RPC_URL" },
  site: { value: "<site>", description: "the site's subname or address", variable: "SITEMINT_SITE", once: true },
  parent: { value: "<name>", description: "the name that sites go under", variable: "SITEMINT_PARENT" },
});

/** Where a build's blocks can be read from. */
export const SOURCES = inGroup("Storage:", {
  store: { value: "<folder>", description: "the local block store", variable: "SITEMINT_STORE" },
  provider: {
    value: "<name>",
    description: "a storage provider, such as pinata, filebase or cluster=URL",
    variable: "SITEMINT_PROVIDER",
    repeatable: true,
  },
  kubo: { value: "<url>", description: "a Kubo RPC endpoint", variable: "SITEMINT_KUBO", repeatable: true },
  gateway: { value: "<url>", description: "a trustless gateway", variable: "SITEMINT_GATEWAY", repeatable: true },
});

/** Where a build can be read from or kept. */
export const STORAGE = inGroup("Storage:", {
  ...SOURCES,
  pin: { value: "<url>", description: "a pinning service", variable: "SITEMINT_PIN", repeatable: true },
});

/** Every command that uses the chain takes these, so that a script can pass the same ones to each. */
export const COMMON = { ...TARGET, ...STORAGE };

export const CLOUDFLARE = {
  cloudflare: {
    value: "<url>",
    description: "an address in place of that of Cloudflare's API",
    variable: "SITEMINT_CLOUDFLARE",
  },
} satisfies Flags;

/** What every write takes. */
export const WRITE = inGroup("Sending:", {
  keystore: {
    value: "<file>",
    description: "an encrypted key, in place of SITEMINT_PRIVATE_KEY",
    variable: "SITEMINT_KEYSTORE",
  },
  maxFeeGwei: {
    value: "<gwei>",
    description: "the most to offer for a unit of gas, also when a stuck fee is raised",
    variable: "SITEMINT_MAX_FEE_GWEI",
  },
  confirmations: {
    value: "<n>",
    description: "how many blocks to wait for, with the transaction's own: 1 unless given",
    variable: "SITEMINT_CONFIRMATIONS",
  },
  dryRun: { description: "show the effect and the cost; upload and send nothing" },
  from: { value: "<account>", description: "the account that a dry run acts as, so that it needs no key" },
  signOnly: { value: "<file>", description: "sign a request for someone else to relay; needs no ether" },
  relay: {
    value: "<url>",
    description: "sign a request, and have the watcher there send it; needs no ether; none ignores the variable",
    variable: "SITEMINT_RELAY",
  },
  validFor: { value: "<duration>", description: "how long a request lasts: 24h, or 10m with --relay, unless given" },
  safe: { value: "<address>", description: "write a Transaction Builder file for this Safe; needs no key" },
  safeFile: { value: "<file>", description: `that file: ${SAFE_FILE} unless given` },
});

export const PROFILE = inGroup("Profile:", {
  name: { value: "<text>", description: "the site's title" },
  description: { value: "<text>", description: "what it is about" },
  url: { value: "<text>", description: "its address on the ordinary web" },
  image: { value: "<text>", description: "its logo: a file of up to 12 kB, or an https:, ipfs: or data: URI" },
  repository: { value: "<text>", description: "where its source is" },
});

/** The variables that have no flag. All but the last hold secrets, which an argument would show to other users. */
export const FLAGLESS_VARIABLES = [
  "SITEMINT_PRIVATE_KEY",
  "SITEMINT_KEYSTORE_PASSWORD",
  "SITEMINT_KUBO_TOKEN",
  "SITEMINT_PIN_TOKEN",
  "SITEMINT_GATEWAY_TOKEN",
  "SITEMINT_PINATA_TOKEN",
  "SITEMINT_FILEBASE_TOKEN",
  "SITEMINT_CLUSTER_TOKEN",
  "SITEMINT_CLOUDFLARE_TOKEN",
  "SITEMINT_NOTIFY_SECRET",
  "SITEMINT_DEBUG",
];

/** The flags that a command uses, and those that it accepts and ignores. */
export function flagsOf({ flags }: Command): { own: Flags; ignored: Flags } {
  const own = { ...flags, ...JSON_OUTPUT };
  const accepted: Flags = "rpc" in own ? { ...COMMON, ...YES } : {};
  return { own, ignored: Object.fromEntries(Object.entries(accepted).filter(([name]) => !(name in own))) };
}

/** From `dryRun` to `--dry-run`. */
export function longName(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A flag as the help shows it, such as `-y, --yes` or `--car <file>`. */
export function usageOf(name: string, { short, value }: Flag): string {
  return `${short ? `-${short}, ` : ""}${longName(name)}${value ? ` ${value}` : ""}`;
}

function inGroup<Given extends Flags>(group: string, flags: Given): Given {
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, group }])) as Given;
}
