import { formatEther } from "ethers";
import { parseName } from "../../core/chain/ens/names";
import { parseDuration, parseVersion } from "../../core/chain/parse";
import type { Site } from "../../core/site/find";
import { findFreedBuild } from "../../core/site/operations/settings";
import { updateSite } from "../../core/actions/settings";
import { readSnapshot } from "../../core/site/snapshot";
import { countVotes } from "../../core/site/state";
import { burnSite, transferSite } from "../../core/actions/token";
import { refuseEnvFiles } from "../../node/folder/rules/check";
import { mint as mintSite } from "../../node/publish/publish";
import { type Context, defineCommand, type Topic } from "../command";
import { inputError } from "../failure";
import { CHECKS, COMMIT, COPIES, PROFILE, STORAGE, TARGET, WRITE, YES } from "../flags";
import { readChecks } from "../inputs/builds";
import { openStorage, readCopyOptions } from "../inputs/storage";
import { openCollection } from "../inputs/target";
import { parseSwitch, parseThreshold, readProfile } from "../inputs/values";
import { count, date } from "../print/format";
import { buildTitle } from "../print/status";
import { yellow } from "../print/text";
import { askYesNo, describeContent, write, writeSite } from "../write";

const mint = defineCommand({
  name: "mint",
  summary: "create a site and its token",
  details: "A key with no Minter role buys the site, if the operator has opened minting to anyone.",
  arguments: {
    "<label>": "the first part of the site's subname",
    "[source]": "a folder, CAR or CID, as the first build",
  },
  flags: {
    maxPrice: { value: "<ether>", description: "the most to pay for it; otherwise you are asked" },
    to: { value: "<account>", description: "the owner, if not you" },
    ...COMMIT,
    ...CHECKS,
    ...COPIES,
    ...PROFILE,
    rpc: TARGET.rpc,
    parent: TARGET.parent,
    ...STORAGE,
    ...WRITE,
  },
  examples: ['sitemint mint docs --parent sites.eth --name "Lantern Docs"', "sitemint mint blog dist --to lantern.eth"],
  writeJson: ["owner", "tokenId", "address", "price", "contenthash", "cid", "commit", "files", "bytes", "storedAt"],
  async run(input, context) {
    const { label, source, to, commit, maxPrice } = input;
    const profile = readProfile(input);
    if (source) await refuseEnvFiles(source, readChecks(input, context));
    const storage = await openStorage(input, context);
    // People also type the whole subname, which names the parent too.
    const [, under] = /\.eth\b/i.test(label) ? (/^[^.]+\.(.+\..+)/.exec(parseName(label)) ?? []) : [];
    const collection = await openCollection({ ...input, parent: input.parent ?? under }, context);
    const build = { source, storage, commit, ...readCopyOptions(input, storage) };
    const acceptPrice = (fee: bigint): Promise<boolean> =>
      askYesNo(`A site costs ${formatEther(fee)} ETH. Buy it?`, context);
    const site = { collection, label, to, profile, maxPrice, acceptPrice };
    return write(
      input,
      context,
      async (options) => {
        const { name, ...minted } = await mintSite({ ...options, ...site, ...build, ...readChecks(input, context) });
        return { ...minted, site: name };
      },
      (result) => {
        const { owner, tokenId, address, price: wei } = result;
        const content = describeContent(result);
        return {
          json: { tokenId, address, price: wei, ...content.json },
          fields: [
            ["Owner", owner],
            ["Contract", address],
            ["Token", tokenId?.toString()],
            ["Price", wei && `${formatEther(wei)} ETH`],
            ...content.fields,
          ],
        };
      },
    );
  },
});

const set = defineCommand({
  name: "set",
  summary: "change the profile, the rules of review or the upgrade choice",
  details: 'All of it goes in one transaction. What you leave out stays, and "" clears a field.',
  flags: {
    reviewDelay: { value: "<duration>", description: "how long others' builds stay pending, such as 2h; 0 for none" },
    approvals: { value: "<count>", description: "how many Reviewers must approve others' builds; 0 for none" },
    veto: {
      value: "<version>",
      description: "a pending build to veto in the same transaction, so that a lower --approvals does not free it",
    },
    ...YES,
    autoUpgrade: { value: "<on|off>", description: "whether the site follows the operator's upgrades" },
    keepLogic: { value: "<address>", description: "with --auto-upgrade off, fail unless the site runs this logic" },
    ...PROFILE,
    ...TARGET,
    ...WRITE,
  },
  examples: [
    "sitemint set --review-delay 2h",
    "sitemint set --approvals 2",
    'sitemint set --description "The Lantern manual" --image logo.svg',
  ],
  run({ yes, ...input }, context) {
    const veto = input.veto === undefined ? undefined : parseVersion(input.veto);
    const profile = readProfile(input);
    const changes = {
      profile: Object.keys(profile).length > 0 ? profile : undefined,
      reviewDelay: input.reviewDelay ? parseDuration(input.reviewDelay) : undefined,
      approvalThreshold: input.approvals ? parseThreshold(input.approvals) : undefined,
      autoUpgrade: input.autoUpgrade ? parseSwitch(input.autoUpgrade) : undefined,
      keepLogic: input.keepLogic,
    };
    if (Object.values(changes).every((change) => change === undefined)) {
      const remedy = "Pass a flag such as --review-delay or --description; sitemint set --help lists them.";
      throw inputError("InvalidUsage", "There is nothing to set.", remedy);
    }
    const { approvalThreshold: threshold } = changes;
    const asks = context.ask && !yes && !input.dryRun && veto === undefined && threshold !== undefined;
    return writeSite(input, context, async (options) =>
      updateSite({ ...options, ...changes, veto: asks ? await offerVeto(options.site, threshold, context) : veto }),
    );
  },
});

const transfer = defineCommand({
  name: "transfer",
  summary: "give the site to another account",
  details: "That ends its roles, its pending build, its linked name and its mirrors' approvals. It asks first.",
  arguments: { "<to>": "the new owner's address or ENS name" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint transfer lantern.eth --dry-run", "sitemint transfer lantern.eth"],
  writeJson: ["to"],
  run: (input, context) => writeSite(input, context, (options) => transferSite({ ...options, to: input.to })),
});

const burn = defineCommand({
  name: "burn",
  summary: "destroy the site's token for good",
  details: "Its subname stops resolving, its history stays readable, and its label is never free again. It asks first.",
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint burn --site docs.sites.eth"],
  // The contract still names a live build, which nothing serves any more.
  run: (input, context) =>
    writeSite(input, context, async (options) => ({ ...(await burnSite(options)), after: undefined })),
});

export const siteTopic: Topic = { title: "Owning", commands: [mint, set, transfer, burn] };

/** If this threshold would free the pending build, asks whether to veto it. Gives its version on a yes. */
async function offerVeto(site: Site, threshold: number, context: Context): Promise<number | undefined> {
  const build = findFreedBuild(await readSnapshot(site), threshold);
  if (!build) return undefined;
  const approvals = count(countVotes(build, "approved"), "approval");
  context.output.note(
    [buildTitle(build, yellow), ` has been pending since ${date(build.publishedAt)} UTC, with ${approvals}.`],
    "After this change it needs no more, and anyone may promote it once its delay is over.",
  );
  return (await askYesNo(`Veto v${build.version} in the same transaction?`, context)) ? build.version : undefined;
}
