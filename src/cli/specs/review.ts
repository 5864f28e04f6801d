import type { CommandSpec, Flag } from "../command";
import { HIDDEN, SOURCES, TARGET, WRITE, YES } from "../flags";

const PATCH: Flag = { usage: "-p, --patch", description: "also show what changed in text files" };
const ALL: Flag = { usage: "--all", description: "list everything, not only what fits a screen" };

export const DIFF: CommandSpec = {
  name: "diff",
  summary: "review what changes between two builds",
  details:
    "With no argument it compares the live build with the pending one, and with one, the live build with that. " +
    "It reports new addresses, hosts, wallet calls, outside code and service workers, and then the files.",
  arguments: { "[from]": "a version such as v3, live or pending; a CID; or a folder", "[to]": "another" },
  flags: [
    PATCH,
    ALL,
    { usage: "--check", description: "exit with 5 if there is a high finding" },
    HIDDEN,
    ...TARGET,
    ...SOURCES,
  ],
  examples: ["sitemint diff", "sitemint diff v1 v2 --patch", "sitemint diff live dist --check"],
};

export const APPROVE: CommandSpec = {
  name: "approve",
  summary: "approve the pending build, as a Reviewer",
  details: "It shows the build's review against the live one, and then asks.",
  arguments: { "<version>": "the pending build's version, such as v3" },
  flags: [
    PATCH,
    ALL,
    { usage: "--skip-review", description: "do not fetch the build, if you have reviewed it elsewhere" },
    YES,
    ...TARGET,
    ...SOURCES,
    ...WRITE,
  ],
  examples: ["sitemint approve v3", "sitemint approve v3 --sign-only approval.json"],
};

export const UNAPPROVE: CommandSpec = {
  name: "unapprove",
  summary: "withdraw your approval of the pending build, for good",
  details: "It also voids an approval that you have signed, and that is not yet relayed.",
  arguments: { "<version>": "a version such as v3, or pending" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint unapprove v3"],
};

export const VETO: CommandSpec = {
  name: "veto",
  summary: "bar a build for good, and keep the earlier one live",
  details: "It ends the same way whether or not the build has gone live by then. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: [YES, ...TARGET, ...WRITE],
  examples: ["sitemint veto v3", "sitemint veto pending --yes"],
};

export const PROMOTE: CommandSpec = {
  name: "promote",
  summary: "make the pending build live",
  details: "The owner may at any time, and anyone may once it has its approvals and the review delay has passed.",
  arguments: { "[version]": "the build that you reviewed, so that a newer one cannot take its place" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint promote v3"],
};

export const ROLLBACK: CommandSpec = {
  name: "rollback",
  summary: "make an earlier build live again",
  arguments: { "[version]": "a released build; otherwise the one before the live build" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint rollback", "sitemint rollback v1"],
};

export const REVOKE: CommandSpec = {
  name: "revoke",
  summary: "bar a build for good",
  details: "Revoking the live build takes the site offline. Any other is vetoed. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: [YES, ...TARGET, ...WRITE],
  examples: ["sitemint revoke pending", "sitemint revoke v3 --yes"],
};

export const VERIFY: CommandSpec = {
  name: "verify",
  summary: "check that a folder equals a build",
  details: "It names the files that differ and the likely causes, and then exits with 5.",
  arguments: {
    "<folder>": "the built site",
    "[version]": "a version such as v3, or pending; otherwise the live one, or with --approve the pending one",
  },
  flags: [
    HIDDEN,
    PATCH,
    ALL,
    { usage: "--attest", description: "if they are equal, say so on chain, as a Verifier" },
    { usage: "--approve", description: "if they are equal, approve the build, as a Reviewer" },
    ...TARGET,
    ...SOURCES,
    ...WRITE,
  ],
  examples: ["sitemint verify dist", "sitemint verify dist pending --attest", "sitemint verify dist --approve"],
};

export const UNATTEST: CommandSpec = {
  name: "unattest",
  summary: "withdraw a build's attestation, as a Verifier",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint unattest v3"],
};
