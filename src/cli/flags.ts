import type { CommandSpec, Flag } from "./command";

const CHAIN = "Chain:";
const STORAGE = "Storage:";
const SENDING = "Sending:";

export const SAFE_FILE = "safe-batch.json";

export const JSON_OUTPUT: Flag = { usage: "--json", description: "print the result, or the error, as JSON" };

export const HIDDEN: Flag = { usage: "--hidden", description: "take in dot files; .well-known always is" };

/** How a folder is read and checked. */
export const CHECKS: Flag[] = [
  HIDDEN,
  { usage: "--strict", description: "refuse a build that gets a warning" },
  {
    usage: "--allow-secret <path>",
    description: "let a file through that holds a harmless key; * stands for part of a name",
    repeatable: true,
  },
];

export const COPIES: Flag[] = [
  {
    usage: "--fetch-back <what>",
    description: "changed or all: how much is fetched back from a node that can be asked what it has",
    default: "changed",
  },
  { usage: "--min-copies <n>", description: "go on if this many providers hold the build; all must unless given" },
];

export const IF_NEWER: Flag = {
  usage: "--if-newer",
  description: "do nothing if older work would replace newer, as when an old job runs again",
};

export const COMMIT: Flag = {
  usage: "--commit <hash>",
  description: "the commit to record, or none; otherwise git's HEAD, if the tree is clean",
};

export const YES: Flag = { usage: "-y, --yes", description: "do not ask first; needed where there is no terminal" };

export const RPC: Flag = {
  usage: "--rpc <url>",
  description: "an Ethereum node",
  variable: "SITEMINT_RPC_URL",
  group: CHAIN,
};

export const SITE: Flag = {
  usage: "--site <site>",
  description: "the site's subname or address",
  variable: "SITEMINT_SITE",
  once: true,
  group: CHAIN,
};

export const PARENT: Flag = {
  usage: "--parent <name>",
  description: "the name that sites go under",
  variable: "SITEMINT_PARENT",
  group: CHAIN,
};

export const STORE: Flag = {
  usage: "--store <folder>",
  description: "the local block store",
  variable: "SITEMINT_STORE",
  group: STORAGE,
};

const KUBO: Flag = {
  usage: "--kubo <url>",
  description: "a Kubo RPC endpoint",
  variable: "SITEMINT_KUBO",
  repeatable: true,
  group: STORAGE,
};

export const PIN: Flag = {
  usage: "--pin <url>",
  description: "a pinning service",
  variable: "SITEMINT_PIN",
  repeatable: true,
  group: STORAGE,
};

const PROVIDER: Flag = {
  usage: "--provider <name>",
  description: "a storage provider, such as pinata, filebase or cluster=URL",
  variable: "SITEMINT_PROVIDER",
  repeatable: true,
  group: STORAGE,
};

const GATEWAY: Flag = {
  usage: "--gateway <url>",
  description: "a trustless gateway",
  variable: "SITEMINT_GATEWAY",
  repeatable: true,
  group: STORAGE,
};

/** What names a site. A parent is needed only with a bare label, and otherwise pins the site to that parent. */
export const TARGET = [RPC, SITE, PARENT];

/** Where a build's blocks can be read from. */
export const SOURCES = [STORE, PROVIDER, KUBO, GATEWAY];

/** Every command that uses the chain takes these, so that a script can pass the same ones to each. */
export const COMMON = [...TARGET, ...SOURCES, PIN];

export const CLOUDFLARE: Flag = {
  usage: "--cloudflare <url>",
  description: "an address in place of that of Cloudflare's API",
  variable: "SITEMINT_CLOUDFLARE",
};

export const KEYSTORE: Flag = {
  usage: "--keystore <file>",
  description: "an encrypted key, in place of SITEMINT_PRIVATE_KEY",
  variable: "SITEMINT_KEYSTORE",
  group: SENDING,
};

export const MAX_FEE: Flag = {
  usage: "--max-fee-gwei <gwei>",
  description: "the most to offer for a unit of gas, also when a stuck fee is raised",
  variable: "SITEMINT_MAX_FEE_GWEI",
  group: SENDING,
};

const sending = (flags: Flag[]): Flag[] => flags.map((flag) => ({ ...flag, group: SENDING }));

/** What every write takes. */
export const WRITE = sending([
  KEYSTORE,
  MAX_FEE,
  {
    usage: "--confirmations <n>",
    description: "how many blocks to wait for, with the transaction's own: 1 unless given",
    variable: "SITEMINT_CONFIRMATIONS",
  },
  { usage: "--dry-run", description: "show the effect and the cost; upload and send nothing" },
  { usage: "--from <account>", description: "the account that a dry run acts as, so that it needs no key" },
  { usage: "--sign-only <file>", description: "sign a request for someone else to relay; needs no ether" },
  {
    usage: "--relay <url>",
    description: "sign a request, and have the watcher there send it; needs no ether; none ignores the variable",
    variable: "SITEMINT_RELAY",
  },
  { usage: "--valid-for <duration>", description: "how long a request lasts: 24h, or 10m with --relay, unless given" },
  { usage: "--safe <address>", description: "write a Transaction Builder file for this Safe; needs no key" },
  { usage: "--safe-file <file>", description: `that file: ${SAFE_FILE} unless given` },
]);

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

/** The flags that a command uses, and those that it only accepts. */
export function flagsOf({ flags = [] }: CommandSpec): { own: Flag[]; unused: Flag[] } {
  const own = [...flags, JSON_OUTPUT];
  const tolerated = own.includes(RPC) ? [...COMMON, YES] : [];
  return { own, unused: tolerated.filter((flag) => !own.some(({ usage }) => usage === flag.usage)) };
}
