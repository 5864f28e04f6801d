import type { PublishResult } from "../../core/site/publish";
import { refuseEnvFiles } from "../../node/folder/rules/check";
import { publish as publishBuild } from "../../node/publish/publish";
import { type CheckInput, readChecks } from "../inputs/checks";
import { repositoryOf } from "../../node/publish/source";
import { readNewerOptions } from "../inputs/history";
import type { Run } from "../command";
import { date } from "../print/format";
import { describeContent } from "../print/source";
import { type CopyInput, openStorage, readCopyOptions, type StorageInput } from "../inputs/storage";
import { bold, type Field, green, yellow } from "../print/text";
import { type WriteInput, writeSite } from "../write";

interface PublishInput extends WriteInput, StorageInput, CopyInput, CheckInput {
  source: string;
  commit?: string;
  force: boolean;
  promoteFirst: boolean;
  ifNewer: boolean;
}

export const publish: Run<PublishInput> = async (input, context) => {
  const { source, commit, force, ifNewer, promoteFirst } = input;
  await refuseEnvFiles(source, readChecks(input, context));
  const storage = await openStorage(input, context);
  const rules = {
    ...readCopyOptions(input, storage),
    force,
    promoteFirst,
    ...readNewerOptions(ifNewer, repositoryOf(source), context),
  };
  return writeSite(
    input,
    context,
    (options) => publishBuild({ ...options, ...readChecks(input, context), ...rules, source, storage, commit }),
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
