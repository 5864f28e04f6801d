import { listMirrors, type Mirror } from "../../core/site/mirrors";
import { addMirror, attestMirror, removeMirror, reviewMirror, setAutoApprove } from "../../core/actions/mirrors";
import { parseVersion } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import { grouped } from "../../core/text/text";
import { checkMirrors, type MirrorCheck } from "../../services/mirrors/check";
import { defineCommand, type Topic } from "../command";
import { SOURCES, TARGET, WRITE } from "../flags";
import { openStorage } from "../inputs/storage";
import { openSite } from "../inputs/target";
import { parseLimit, parseNumber, parseSwitch } from "../inputs/values";
import { count } from "../print/format";
import { dim, green, indent, red, table, type Text, yellow } from "../print/text";
import { writeSite } from "../write";

const ID = { "<id>": "the mirror's number in the list" };
const SHOWN_DIFFERENCES = 20;
const parseId = (text: string): number => parseNumber(text, "a mirror's id", "Take one from sitemint mirror list.");

const list = defineCommand({
  name: "mirror list",
  summary: "list a site's mirrors",
  flags: {
    approved: { description: "only those that the site has approved" },
    limit: { value: "<count>", description: "how many to list, or all", default: "1000" },
    ...TARGET,
  },
  examples: ["sitemint mirror list"],
  json: ["site", "registry", "autoApprove", "total", "mirrors"],
  async run(input, context) {
    const limit = parseLimit(input.limit);
    const site = await openSite({ ...input, atHead: true }, context);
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
  },
});

const check = defineCommand({
  name: "mirror check",
  summary: "compare what each approved mirror serves with the chain",
  details: "It exits with 5 if one differs, and with 4 if one could not be checked.",
  arguments: { "[id]": "only this mirror, approved or not" },
  flags: { allowPrivate: { description: "also follow URLs to private and loopback addresses" }, ...TARGET, ...SOURCES },
  examples: ["sitemint mirror check", "sitemint mirror check 1"],
  json: ["site", "mirrors"],
  async run(input, context) {
    const id = input.id === undefined ? undefined : parseId(input.id);
    const storage = await openStorage(input, context);
    const site = await openSite(input, context);
    context.output.progress("Checking mirrors");
    const mirrors = await checkMirrors({ site, storage, id, allowPrivate: input.allowPrivate, signal: context.signal });
    const lines = mirrors.length > 0 ? mirrors.flatMap(checkLines) : [`${site.name} has no approved mirrors.`];
    return { json: { site: site.name, mirrors }, lines, failure: checkFailure(mirrors) };
  },
});

const add = defineCommand({
  name: "mirror add",
  summary: "offer a mirror that you host",
  arguments: { "<url>": "its HTTPS URL", "[contenthash]": "what it serves, if not a copy of the live build" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror add https://docs.mirror.example"],
  writeJson: ["id", "url"],
  run: ({ url, contenthash, ...input }, context) =>
    writeSite(
      input,
      context,
      (options) => addMirror({ ...options, url, contenthash }),
      ({ id }) => ({ json: { id }, fields: [["Mirror", id?.toString()]] }),
    ),
});

const approve = defineCommand({
  name: "mirror approve",
  summary: "approve a mirror",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror approve 1"],
  run(input, context) {
    const id = parseId(input.id);
    return writeSite(input, context, (options) => reviewMirror({ ...options, id, approved: true }));
  },
});

const reject = defineCommand({
  name: "mirror reject",
  summary: "reject a mirror",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror reject 1"],
  run(input, context) {
    const id = parseId(input.id);
    return writeSite(input, context, (options) => reviewMirror({ ...options, id, approved: false }));
  },
});

const remove = defineCommand({
  name: "mirror remove",
  summary: "take a mirror off the list",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror remove 1"],
  run(input, context) {
    const id = parseId(input.id);
    return writeSite(input, context, (options) => removeMirror({ ...options, id }));
  },
});

const autoApprove = defineCommand({
  name: "mirror auto-approve",
  summary: "choose whether new copies are approved at once",
  arguments: { "<choice>": "on or off" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror auto-approve on"],
  run(input, context) {
    const enabled = parseSwitch(input.choice);
    return writeSite(input, context, (options) => setAutoApprove({ ...options, enabled }));
  },
});

const attest = defineCommand({
  name: "mirror attest",
  summary: "say which version a mirror serves, as a Verifier",
  arguments: { ...ID, "<version>": "a version such as v3, or live; 0 withdraws" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror attest 1 live"],
  run(input, context) {
    const [id, version] = [parseId(input.id), parseVersion(input.version)];
    return writeSite(input, context, (options) => attestMirror({ ...options, id, version }));
  },
});

export const mirrorTopic: Topic = {
  title: "Mirrors",
  summary: "list, offer, review and check a site's mirrors",
  commands: [list, check, add, approve, reject, remove, autoApprove, attest],
};

function row({ id, status, url, host, contenthash, attestedVersion }: Mirror): Text[] {
  const colour = { approved: green, pending: yellow, rejected: red, removed: dim }[status];
  const attested = attestedVersion ? `, attested as v${attestedVersion}` : "";
  return [String(id), colour(status), url, host, `${contenthash?.text ?? "a copy"}${attested}`];
}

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
    return new SitemintError("mismatch", "MirrorDiffers", message);
  }
  const failed = mirrors.filter(({ outcome }) => outcome === "failed");
  if (failed.length === 0) return undefined;
  const remedy = failed.some(({ code }) => code === "PrivateAddress")
    ? "Pass --allow-private if you trust a mirror at a private address."
    : "Try again later, or tell the host.";
  const message = `${count(failed.length, "mirror")} could not be checked.`;
  return new SitemintError("network", "MirrorUnchecked", message, { remedy });
}
