import { addMirror, attestMirror, removeMirror, reviewMirror, setAutoApprove } from "../../core/chain/mirrors/writes";
import { listMirrors, type Mirror } from "../../core/chain/mirrors/list";
import { parseVersion } from "../../core/chain/parse";
import { grouped } from "../../core/text/text";
import { SitemintError } from "../../core/errors";
import { checkMirrors, type MirrorCheck } from "../../services/mirrors/check";
import type { Run } from "../command";
import { count } from "../print/format";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openSite, type TargetInput } from "../inputs/target";
import { dim, green, indent, red, table, type Text, yellow } from "../print/text";
import { parseLimit, parseNumber, parseSwitch } from "../inputs/values";
import { type WriteInput, writeSite } from "../write";

type IdInput = WriteInput & { id: string };

const SHOWN_DIFFERENCES = 20;

const parseId = (text: string): number => parseNumber(text, "a mirror's id", "Take one from sitemint mirror list.");

export const list: Run<TargetInput & { approved: boolean; limit: string }> = async (input, context) => {
  const limit = parseLimit(input.limit);
  const site = await openSite(input, context);
  const result = await listMirrors({ site, approvedOnly: input.approved, limit });
  const { mirrors, total } = result;
  const heading = ["ID", "STATUS", "URL", "HOST", "SERVES"].map(dim);
  const lines = [
    ...(total > 0
      ? table([heading, ...mirrors.map(row)])
      : [`${site.name} has no ${input.approved ? "approved " : ""}mirrors.`]),
    ...(total > mirrors.length ? [dim(`${grouped(total - mirrors.length)} more: pass --limit all`)] : []),
    ...(result.autoApprove ? [dim("New copies are approved at once.")] : []),
  ];
  return { json: { site: site.name, ...result }, lines };
};

function row({ id, status, url, host, contenthash, attestedVersion }: Mirror): Text[] {
  const colour = { approved: green, pending: yellow, rejected: red, removed: dim }[status];
  const attested = attestedVersion ? `, attested as v${attestedVersion}` : "";
  return [String(id), colour(status), url, host, `${contenthash?.text ?? "a copy"}${attested}`];
}

export const check: Run<TargetInput & StorageInput & { id?: string; allowPrivate: boolean }> = async (
  input,
  context,
) => {
  const id = input.id === undefined ? undefined : parseId(input.id);
  const storage = await openStorage(input, context);
  const site = await openSite(input, context);
  context.output.progress("Checking mirrors");
  const mirrors = await checkMirrors({ site, storage, id, allowPrivate: input.allowPrivate, signal: context.signal });
  const lines = mirrors.length > 0 ? mirrors.flatMap(checkLines) : [`${site.name} has no approved mirrors.`];
  return { json: { site: site.name, mirrors }, lines, failure: checkFailure(mirrors) };
};

function checkLines({ id, url, outcome, message, differences }: MirrorCheck): Text[] {
  const colour = { matches: green, differs: red, failed: yellow, skipped: dim }[outcome];
  const shown = differences.slice(0, SHOWN_DIFFERENCES).map(({ problem, path }) => `${problem}  ${path}`);
  const hidden = differences.length - shown.length;
  const more = hidden > 0 ? [dim(`${grouped(hidden)} more: --json lists them all`)] : [];
  return [[colour(outcome), `  mirror ${id}  ${url}`], ...indent([message, ...shown, ...more])];
}

function checkFailure(mirrors: MirrorCheck[]): SitemintError | undefined {
  const differing = mirrors.filter(({ outcome }) => outcome === "differs");
  if (differing.length > 0) {
    const message = `${count(differing.length, "mirror")} served other content than the chain names.`;
    const remedy = "Tell the host, or run sitemint mirror reject.";
    return new SitemintError("mismatch", "MirrorDiffers", message, { remedy });
  }
  const failed = mirrors.filter(({ outcome }) => outcome === "failed");
  if (failed.length === 0) return undefined;
  const remedy = failed.some(({ code }) => code === "PrivateAddress")
    ? "Pass --allow-private if you trust a mirror at a private address."
    : "Try again later, or tell the host.";
  const message = `${count(failed.length, "mirror")} could not be checked.`;
  return new SitemintError("network", "MirrorUnchecked", message, { remedy });
}

export const add: Run<WriteInput & { url: string; contenthash?: string }> = ({ url, contenthash, ...input }, context) =>
  writeSite(
    input,
    context,
    (options) => addMirror({ ...options, url, contenthash }),
    ({ id }) => ({ json: { id }, fields: [["Mirror", id?.toString()]] }),
  );

const review =
  (approved: boolean): Run<IdInput> =>
  (input, context) => {
    const id = parseId(input.id);
    return writeSite(input, context, (options) => reviewMirror({ ...options, id, approved }));
  };

export const approve = review(true);
export const reject = review(false);

export const remove: Run<IdInput> = (input, context) => {
  const id = parseId(input.id);
  return writeSite(input, context, (options) => removeMirror({ ...options, id }));
};

export const autoApprove: Run<WriteInput & { choice: string }> = (input, context) => {
  const enabled = parseSwitch(input.choice);
  return writeSite(input, context, (options) => setAutoApprove({ ...options, enabled }));
};

export const attest: Run<IdInput & { version: string }> = (input, context) => {
  const [id, version] = [parseId(input.id), parseVersion(input.version)];
  return writeSite(input, context, (options) => attestMirror({ ...options, id, version }));
};
