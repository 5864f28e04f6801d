import type { PublishResult } from "../../core/chain/site/publish";
import { publish as publishBuild } from "../../node/publish/publish";
import type { Run } from "../command";
import { refuseSecrets } from "../folder-secrets";
import { date } from "../format";
import { describeContent } from "../source";
import { openStorage, type StorageInput } from "../storage";
import { bold, type Field, green, yellow } from "../text";
import { type WriteInput, writeSite } from "../write";

interface PublishInput extends WriteInput, StorageInput {
  source: string;
  commit?: string;
  force: boolean;
  hidden: boolean;
}

export const publish: Run<PublishInput> = async (input, context) => {
  const { source, commit, force, hidden } = input;
  refuseSecrets(source, hidden);
  const storage = await openStorage(input, context);
  return writeSite(
    input,
    context,
    (options) => publishBuild({ ...options, source, storage, commit, force, hidden }),
    (result) => {
      const { json, fields } = describeContent(result);
      return { json: { ...json, promotableAt: result.promotableAt }, fields: [buildField(result), ...fields] };
    },
  );
};

function buildField({ outcome, version, promotableAt }: PublishResult): Field {
  const state = promotableAt ? yellow(`pending until ${date(promotableAt)} UTC`) : green("live");
  return ["Build", outcome === "sent" && [bold(`v${version}`), ", ", state]];
}
