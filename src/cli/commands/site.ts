import { formatEther } from "ethers";
import { parseName } from "../../core/chain/ens/names";
import { parseDuration } from "../../core/chain/parse";
import { updateSite } from "../../core/site/settings";
import { burnSite, transferSite } from "../../core/site/token";
import { refuseEnvFiles } from "../../node/folder/rules/check";
import { mint as mintSite } from "../../node/publish/publish";
import { defineCommand, type Topic } from "../command";
import { inputError } from "../failure";
import { CHECKS, COMMIT, COPIES, PROFILE, STORAGE, TARGET, WRITE, YES } from "../flags";
import { readChecks } from "../inputs/builds";
import { openStorage, readCopyOptions } from "../inputs/storage";
import { openCollection } from "../inputs/target";
import { parseSwitch, parseThreshold, readProfile } from "../inputs/values";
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
  run(input, context) {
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
    return writeSite(input, context, (options) => updateSite({ ...options, ...changes }));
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
  run: (input, context) => writeSite(input, context, burnSite),
});

export const siteTopic: Topic = { title: "Owning", commands: [mint, set, transfer, burn] };
