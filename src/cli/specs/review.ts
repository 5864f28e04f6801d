import type { CommandSpec } from "../command";
import { HIDDEN, SOURCES, TARGET, WRITE, YES } from "../flags";

export const DIFF: CommandSpec = {
  name: "diff",
  summary: "show what changes between two builds",
  details:
    "With no version it compares the live build with the pending one, and with one version, the live build with " +
    "that. It flags code that a page newly loads from outside the build.",
  arguments: { "[from]": "a version such as v3, or live or pending", "[to]": "another" },
  flags: [{ usage: "-p, --patch", description: "also show the changed lines of text files" }, ...TARGET, ...SOURCES],
  examples: ["sitemint diff", "sitemint diff v1 v2 --patch"],
};

export const PROMOTE: CommandSpec = {
  name: "promote",
  summary: "make the pending build live",
  details: "The owner may at any time, and anyone may once the review delay has passed.",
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
  summary: "veto a pending build, or bar a released one for good",
  details: "Revoking the live build takes the site offline. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: [YES, ...TARGET, ...WRITE],
  examples: ["sitemint revoke pending", "sitemint revoke v3 --yes"],
};

export const VERIFY: CommandSpec = {
  name: "verify",
  summary: "check that a folder equals a build",
  details: "It names the files that differ, and then exits with 5.",
  arguments: { "<folder>": "the built site", "[version]": "a version such as v3, or pending; otherwise the live one" },
  flags: [
    HIDDEN,
    { usage: "--attest", description: "if they are equal, say so on chain, as a Verifier" },
    ...TARGET,
    ...SOURCES,
    ...WRITE,
  ],
  examples: ["sitemint verify dist", "sitemint verify dist pending --attest"],
};

export const UNATTEST: CommandSpec = {
  name: "unattest",
  summary: "withdraw a build's attestation, as a Verifier",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint unattest v3"],
};
