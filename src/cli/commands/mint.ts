import { formatEther } from "ethers";
import { parseName } from "../../core/chain/ens/names";
import { refuseEnvFiles } from "../../node/folder/rules/check";
import { mint as mintSite } from "../../node/publish/publish";
import { type CheckInput, readChecks } from "../inputs/checks";
import type { Run } from "../command";
import { type ProfileInput, readProfile } from "../inputs/profile";
import { describeContent } from "../print/source";
import { type CopyInput, openStorage, readCopyOptions, type StorageInput } from "../inputs/storage";
import { openCollection } from "../inputs/target";
import { write, type WriteInput } from "../write";

interface MintInput extends WriteInput, StorageInput, CopyInput, CheckInput, ProfileInput {
  label: string;
  source?: string;
  to?: string;
  maxPrice?: string;
  commit?: string;
}

export const mint: Run<MintInput> = async (input, context) => {
  const { label, source, to, commit } = input;
  const profile = readProfile(input);
  if (source) await refuseEnvFiles(source, readChecks(input, context));
  const storage = await openStorage(input, context);
  // People also type the whole subname, which names the parent too.
  const [, under] = /\.eth\b/i.test(label) ? (/^[^.]+\.(.+\..+)/.exec(parseName(label)) ?? []) : [];
  const collection = await openCollection({ ...input, parent: input.parent ?? under }, context);
  const build = { source, storage, commit, ...readCopyOptions(input, storage) };
  const acceptPrice = async (fee: bigint): Promise<boolean> => {
    return /^y(es)?$/i.test((await context.ask?.(`A site costs ${formatEther(fee)} ETH. Buy it? [y/N]`))?.trim() ?? "");
  };
  const price = { maxPrice: input.maxPrice, acceptPrice };
  return write(
    input,
    context,
    async (options) => {
      const checks = readChecks(input, context);
      const { name, ...minted } = await mintSite({
        ...options,
        ...build,
        ...checks,
        collection,
        label,
        to,
        profile,
        ...price,
      });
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
};
