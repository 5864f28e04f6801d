import { parseVersion } from "../../core/chain/parse";
import { promoteBuild, revokeBuild, rollback as rollBack, vetoBuild } from "../../core/site/releases";
import { defineCommand, type Topic } from "../command";
import { TARGET, WRITE, YES } from "../flags";
import { writeSite } from "../write";

const promote = defineCommand({
  name: "promote",
  summary: "make the pending build live",
  common: true,
  details: "The owner may at any time, and anyone may once it has its approvals and the review delay has passed.",
  arguments: { "[version]": "the build that you reviewed, so that a newer one cannot take its place" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint promote v3"],
  writeJson: ["version"],
  run(input, context) {
    const version = input.version === undefined ? undefined : parseVersion(input.version);
    return writeSite(input, context, (options) => promoteBuild({ ...options, version }));
  },
});

const veto = defineCommand({
  name: "veto",
  summary: "bar a build for good, and keep the earlier one live",
  common: true,
  details: "It ends the same way whether or not the build has gone live by then. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint veto v3", "sitemint veto pending --yes"],
  writeJson: ["version"],
  run(input, context) {
    const version = parseVersion(input.version);
    return writeSite(input, context, (options) => vetoBuild({ ...options, version }));
  },
});

const rollback = defineCommand({
  name: "rollback",
  summary: "make an earlier build live again",
  common: true,
  arguments: { "[version]": "a released build; otherwise the one before the live build" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint rollback", "sitemint rollback v1"],
  writeJson: ["version"],
  run(input, context) {
    const version = input.version === undefined ? undefined : parseVersion(input.version);
    return writeSite(input, context, (options) => rollBack({ ...options, version }));
  },
});

const revoke = defineCommand({
  name: "revoke",
  summary: "bar a build for good",
  details: "Revoking the live build takes the site offline. Any other is vetoed. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint revoke pending", "sitemint revoke v3 --yes"],
  writeJson: ["version"],
  run(input, context) {
    const version = parseVersion(input.version);
    return writeSite(input, context, (options) => revokeBuild({ ...options, version }));
  },
});

export const releaseTopic: Topic = { title: "Releasing", commands: [promote, veto, rollback, revoke] };
