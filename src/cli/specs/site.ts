import type { CommandSpec, Flag } from "../command";
import { CHECKS, COMMIT, COPIES, PARENT, PIN, RPC, SOURCES, TARGET, WRITE, YES } from "../flags";

const PROFILE: Flag[] = [
  { usage: "--name <text>", description: "the site's title" },
  { usage: "--description <text>", description: "what it is about" },
  { usage: "--url <text>", description: "its address on the ordinary web" },
  { usage: "--image <text>", description: "its logo: a file of up to 12 kB, or an https:, ipfs: or data: URI" },
  { usage: "--repository <text>", description: "where its source is" },
].map((flag) => ({ ...flag, group: "Profile:" }));

export const MINT: CommandSpec = {
  name: "mint",
  summary: "create a site and its token",
  details: "A key with no Minter role buys the site, if the operator has opened minting to anyone.",
  arguments: {
    "<label>": "the first part of the site's subname",
    "[source]": "a folder, CAR or CID, as the first build",
  },
  flags: [
    { usage: "--max-price <ether>", description: "the most to pay for it; otherwise you are asked" },
    { usage: "--to <account>", description: "the owner, if not you" },
    COMMIT,
    ...CHECKS,
    ...COPIES,
    ...PROFILE,
    RPC,
    PARENT,
    ...SOURCES,
    PIN,
    ...WRITE,
  ],
  examples: ['sitemint mint docs --parent sites.eth --name "Lantern Docs"', "sitemint mint blog dist --to lantern.eth"],
};

export const LIST: CommandSpec = {
  name: "list",
  summary: "list the sites under a parent name",
  flags: [{ usage: "--owner <account>", description: "only this account's sites" }, RPC, PARENT],
  examples: ["sitemint list --parent sites.eth", "sitemint list --owner lantern.eth"],
};

export const STATUS: CommandSpec = {
  name: "status",
  summary: "show what is live and pending, and who may change it",
  flags: TARGET,
  examples: ["sitemint status --site docs.sites.eth", "sitemint status --json"],
};

export const HISTORY: CommandSpec = {
  name: "history",
  summary: "list a site's builds, newest first",
  flags: [
    { usage: "--limit <count>", description: "how many to list, or all", default: "20" },
    { usage: "--before <version>", description: "only builds older than this" },
    ...TARGET,
  ],
  examples: ["sitemint history --site docs.sites.eth", "sitemint history --limit all --json"],
};

export const SET: CommandSpec = {
  name: "set",
  summary: "change the profile, the rules of review or the upgrade choice",
  details: 'All of it goes in one transaction. What you leave out stays, and "" clears a field.',
  flags: [
    { usage: "--review-delay <duration>", description: "how long others' builds stay pending, such as 2h; 0 for none" },
    { usage: "--approvals <count>", description: "how many Reviewers must approve others' builds; 0 for none" },
    { usage: "--auto-upgrade <on|off>", description: "whether the site follows the operator's upgrades" },
    { usage: "--keep-logic <address>", description: "with --auto-upgrade off, fail unless the site runs this logic" },
    ...PROFILE,
    ...TARGET,
    ...WRITE,
  ],
  examples: [
    "sitemint set --review-delay 2h",
    "sitemint set --approvals 2",
    'sitemint set --description "The Lantern manual" --image logo.svg',
  ],
};

export const TRANSFER: CommandSpec = {
  name: "transfer",
  summary: "give the site to another account",
  details: "That ends its roles, its pending build, its linked name and its mirrors' approvals. It asks first.",
  arguments: { "<to>": "the new owner's address or ENS name" },
  flags: [YES, ...TARGET, ...WRITE],
  examples: ["sitemint transfer lantern.eth --dry-run", "sitemint transfer lantern.eth"],
};

export const BURN: CommandSpec = {
  name: "burn",
  summary: "destroy the site's token for good",
  details: "Its subname stops resolving, its history stays readable, and its label is never free again. It asks first.",
  flags: [YES, ...TARGET, ...WRITE],
  examples: ["sitemint burn --site docs.sites.eth"],
};
