import { parseName } from "../../core/chain/ens/names";
import { mint as mintSite } from "../../node/publish/publish";
import type { Run } from "../command";
import { refuseSecrets } from "../folder-secrets";
import { type ProfileInput, readProfile } from "../profile";
import { describeContent } from "../source";
import { openStorage, type StorageInput } from "../storage";
import { openCollection } from "../target";
import { write, type WriteInput } from "../write";

interface MintInput extends WriteInput, StorageInput, ProfileInput {
  label: string;
  source?: string;
  to?: string;
  commit?: string;
  hidden: boolean;
}

export const mint: Run<MintInput> = async (input, context) => {
  const { label, source, to, commit, hidden } = input;
  const profile = readProfile(input);
  if (source) refuseSecrets(source, hidden);
  const storage = await openStorage(input, context);
  // People also type the whole subname, which names the parent too.
  const [, under] = /\.eth\b/i.test(label) ? (/^[^.]+\.(.+\..+)/.exec(parseName(label)) ?? []) : [];
  const collection = await openCollection({ ...input, parent: input.parent ?? under }, context);
  const build = { source, storage, commit, hidden };
  return write(
    input,
    context,
    async (options) => {
      const { name, ...minted } = await mintSite({ ...options, ...build, collection, label, to, profile });
      return { ...minted, site: name };
    },
    (result) => {
      const { owner, tokenId, address } = result;
      const content = describeContent(result);
      return {
        json: { tokenId, address, ...content.json },
        fields: [["Owner", owner], ["Contract", address], ["Token", tokenId?.toString()], ...content.fields],
      };
    },
  );
};
