import { parseVersion } from "../../core/chain/parse";
import { promoteBuild, revokeBuild, rollback as rollBack, vetoBuild } from "../../core/actions/releases";
import type { Storage } from "../../core/storage/storage";
import { type Context, defineCommand, type Input, type Topic } from "../command";
import { describeFailure } from "../failure";
import { STORAGE, TARGET, WRITE, YES } from "../flags";
import { openStorage } from "../inputs/storage";
import { writeSite } from "../write";

const promote = defineCommand({
  name: "promote",
  summary: "make the pending build live",
  common: true,
  details: "The owner may at any time, and anyone may once it has its approvals and the review delay has passed.",
  arguments: { "[version]": "the build that you reviewed, so that a newer one cannot take its place" },
  flags: { ...TARGET, ...STORAGE, ...WRITE },
  examples: ["sitemint promote v3"],
  writeJson: ["version"],
  async run(input, context) {
    const version = input.version === undefined ? undefined : parseVersion(input.version);
    const storage = await tryOpenStorage(input, context);
    return writeSite(input, context, (options) => promoteBuild({ ...options, version, storage }));
  },
});

const veto = defineCommand({
  name: "veto",
  summary: "bar a build for good, and keep the earlier one live",
  common: true,
  details: "It ends the same way whether or not the build has gone live by then. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...YES, ...TARGET, ...STORAGE, ...WRITE },
  examples: ["sitemint veto v3", "sitemint veto pending --yes"],
  writeJson: ["version"],
  async run(input, context) {
    const version = parseVersion(input.version);
    const storage = await tryOpenStorage(input, context);
    return writeSite(input, context, (options) => vetoBuild({ ...options, version, storage }));
  },
});

const rollback = defineCommand({
  name: "rollback",
  summary: "make an earlier build live again",
  common: true,
  arguments: { "[version]": "a released build; otherwise the one before the live build" },
  flags: { ...TARGET, ...STORAGE, ...WRITE },
  examples: ["sitemint rollback", "sitemint rollback v1"],
  writeJson: ["version"],
  async run(input, context) {
    const version = input.version === undefined ? undefined : parseVersion(input.version);
    const storage = await tryOpenStorage(input, context);
    return writeSite(input, context, (options) => rollBack({ ...options, version, storage }));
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

/** Storage is only asked whether it still has the build, so no fault in its settings may stop a recovery. */
function tryOpenStorage(input: Input<typeof STORAGE>, context: Context): Promise<Storage | undefined> {
  return openStorage(input, context).catch((error: unknown) => {
    const cause = context.output.secrets.hideSuspected(describeFailure(error, false).message);
    context.output.warn({ code: "ContentUnchecked", message: `Storage is not asked for the build. ${cause}` });
    return undefined;
  });
}
