import { parseVersion } from "../../core/chain/parse";
import { approveBuild } from "../../core/site/approvals";
import { attestBuild } from "../../core/site/releases";
import { requireApprovalSupport } from "../../core/site/review-state";
import { quote } from "../../core/text/names";
import { SitemintError } from "../../core/errors";
import { verifyFolder } from "../../node/review";
import { filesOf } from "../print/changes";
import type { Run } from "../command";
import { withoutRelayVariable } from "../inputs/ending";
import { inputError } from "../failure";
import { count } from "../print/format";
import { rebuildLines } from "../print/rebuild";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openSite } from "../inputs/target";
import { bold, fields, green } from "../print/text";
import { write, type WriteInput } from "../write";

interface VerifyInput extends WriteInput, StorageInput {
  folder: string;
  version?: string;
  hidden: boolean;
  patch: boolean;
  all: boolean;
  attest: boolean;
  approve: boolean;
}

export const verify: Run<VerifyInput> = async (input, context) => {
  const { folder, hidden } = input;
  if (input.attest && input.approve) {
    throw inputError("InvalidUsage", "--attest and --approve are two writes.", "Run the command once with each.");
  }
  const writes = input.attest || input.approve;
  if (!writes && (input.signOnly ?? input.safe ?? withoutRelayVariable(input, context).relay)) {
    throw inputError("InvalidUsage", "Without --attest or --approve there is nothing to sign.", "Add one of them.");
  }
  const version = parseVersion(input.version ?? (input.approve ? "pending" : "live"));
  const storage = await openStorage(input, context);
  const site = await openSite(input, context);
  if (input.approve) await requireApprovalSupport(site);
  context.output.waiting("Comparing");
  const result = await verifyFolder({ site, storage, folder, version, hidden, patches: input.patch });
  for (const warning of result.warnings) context.output.warn(warning);

  const { build } = result;
  const json = { site: site.name, ...result };
  const title = `v${build.version} of ${site.name}`;
  if (!result.equal) {
    const lines = rebuildLines(result, input);
    const [how, remedy] =
      lines.length > 0
        ? [
            `in ${count(filesOf(result).length, "file")}`,
            `Build it from ${build.commit ? `commit ${build.commit}` : "the same source"}.`,
          ]
        : ["only in how it was packed", "Its files are the same; publish the folder to make the CIDs equal too."];
    const message = `${quote(folder)} differs from ${title} ${how}.`;
    return { json, lines, failure: new SitemintError("mismatch", "FolderDiffers", message, { remedy }) };
  }

  const lines = [
    [bold(green("Equal:")), ` ${folder} is ${title}`],
    ...fields([
      ["CID", result.cid],
      ["Commit", build.commit],
    ]),
  ];
  if (!writes) return { json, lines };
  const subject = { site, version: build.version };
  const written = await write(input, context, (options) =>
    input.approve
      ? approveBuild({ ...options, ...subject, contenthash: result.cid })
      : attestBuild({ ...options, ...subject }),
  );
  return { json: { ...json, ...written.json }, lines: [...lines, "", ...written.lines] };
};
