import { once } from "node:events";
import { parseVersion } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import { diffBuilds } from "../../core/review/diff";
import { diffVersions, type VersionDiff } from "../../core/review/versions";
import { approveBuild, attestBuild, withdrawApproval } from "../../core/actions/approvals";
import { getBuild } from "../../core/site/builds";
import type { Site } from "../../core/site/find";
import { readSnapshot } from "../../core/site/snapshot";
import { requireApprovalSupport } from "../../core/site/state";
import { printable, quote } from "../../core/text/names";
import { readHead } from "../../node/publish/git";
import { verifyFolder } from "../../node/review";
import { preview as startPreview } from "../../services/gateway/preview";
import { findBrowser, showInFreshProfile } from "../browser";
import { type Context, defineCommand, type Flags, type Input, type Topic } from "../command";
import { inputError } from "../failure";
import { HIDDEN, SOURCES, TARGET, WRITE, YES } from "../flags";
import { type NamedBuild, NamedBuilds } from "../inputs/builds";
import { openStorage } from "../inputs/storage";
import { openSite } from "../inputs/target";
import { withoutRelayVariable } from "../inputs/write-mode";
import { filesOf } from "../print/changes";
import { count } from "../print/format";
import { rebuildLines, reviewLines } from "../print/review";
import { bold, fields, green, red, type Text } from "../print/text";
import { write, writeSite } from "../write";

const DETAIL = {
  patch: { short: "p", description: "also show what changed in text files" },
  all: { description: "list everything, not only what fits a screen" },
} satisfies Flags;

const WALLET_WARNING =
  "No policy keeps this build from a wallet extension. Open it in a browser profile that has none, or pass --open.";

const diff = defineCommand({
  name: "diff",
  summary: "review what changes between two builds",
  common: true,
  details:
    "With no argument it compares the live build with the pending one, and with one, the live build with that. " +
    "The live build itself is compared with the one that visitors had before it. " +
    "It reports new addresses, hosts, wallet calls, outside code and service workers, and then the files.",
  arguments: { "[from]": "a version such as v3, live or pending; a CID; or a folder", "[to]": "another" },
  flags: {
    ...DETAIL,
    check: { description: "exit with 5 if there is a high finding" },
    ...HIDDEN,
    ...TARGET,
    ...SOURCES,
  },
  examples: ["sitemint diff", "sitemint diff v1 v2 --patch", "sitemint diff live dist --check"],
  json: ["site", "from", "to", "added", "changed", "removed", "outside", "unscanned", "findings", "findingCounts"],
  async run(input, context) {
    const [later = "pending", earlier] = [input.to, input.from].filter((text) => text !== undefined);
    const builds = await NamedBuilds.open(input, context);
    const to = await builds.find(later);
    const from = await (earlier === undefined ? builds.baseOf(to) : builds.find(earlier));
    context.output.waiting("Comparing");
    const { source, site } = builds;
    const { signal } = context;
    const commits = { from: await commitOf(from), to: await commitOf(to) };
    const result = await diffBuilds({ source, from: from?.cid, to: to.cid, commits, patches: input.patch, signal });

    const header = fields([
      ["From", from?.title ?? "nothing"],
      ["To", to.title],
    ]);
    const report = {
      json: { site: site?.name, from: from?.json, to: to.json, ...result },
      lines: [...header, "", ...reviewLines(result, input)],
    };
    const { high } = result.findingCounts;
    if (!input.check || high === 0) return report;
    const message = `The review has ${count(high, "high finding")}.`;
    const remedy = "Check each against the change that was meant.";
    return { ...report, failure: new SitemintError("mismatch", "HighFindings", message, { remedy }) };
  },
});

const preview = defineCommand({
  name: "preview",
  summary: "look at a build before it is released",
  common: true,
  details:
    "It serves one build on a new loopback origin, blocks service workers and outside requests, and prints those " +
    "that the build tries.",
  arguments: { "[version]": "a version such as v3, a CID or a folder; otherwise the pending build" },
  flags: {
    open: { description: "open it in a new browser profile, which has no wallet" },
    browser: {
      value: "<program>",
      description: "the Chromium, Chrome or Edge for --open",
      variable: "SITEMINT_BROWSER",
    },
    ...HIDDEN,
    ...TARGET,
    ...SOURCES,
  },
  examples: ["sitemint preview --open", "sitemint preview v3"],
  json: ["site", "build", "cid", "url"],
  async run(input, context) {
    const { output, signal } = context;
    const browser = input.open ? (input.browser ?? findBrowser(context.env)) : undefined;
    const builds = await NamedBuilds.open(input, context);
    const build = await builds.find(input.version ?? "pending");
    const { url, close } = await startPreview({
      source: builds.source,
      root: build.cid,
      onBlocked: ({ what, url }) => output.note([red("blocked "), `${what}: ${printable(url)}`]),
      report: ({ message }) => output.warn({ code: "Gateway", message }),
    });
    try {
      if (!browser) output.warn({ code: "WalletExposed", message: WALLET_WARNING });
      const lines = fields([
        ["Build", build.title],
        ["Preview", bold(url)],
      ]);
      output.report({ json: { site: builds.site?.name, build: build.json, cid: build.cid, url }, lines });
      if (browser) await showInFreshProfile(browser, url, signal);
      else if (!signal.aborted) await once(signal, "abort");
    } finally {
      await close();
    }
    return undefined;
  },
});

const approve = defineCommand({
  name: "approve",
  summary: "approve the pending build, as a Reviewer",
  common: true,
  details: "It shows the build's review against the live one, and then asks.",
  arguments: { "<version>": "the pending build's version, such as v3" },
  flags: {
    ...DETAIL,
    skipReview: { description: "do not fetch the build, if you have reviewed it elsewhere" },
    ...YES,
    ...TARGET,
    ...SOURCES,
    ...WRITE,
  },
  examples: ["sitemint approve v3", "sitemint approve v3 --sign-only approval.json"],
  writeJson: ["version", "findings", "findingCounts"],
  async run(input, context) {
    const wanted = parseVersion(input.version);
    const site = await openSite(input, context);
    requireApprovalSupport(await readSnapshot(site));
    const { version, contenthash, status } = await getBuild({ site, version: wanted });
    // A build that is not pending is not downloaded, since `approveBuild` refuses it with the reason.
    const diff =
      input.skipReview || status !== "pending" ? undefined : await reviewAgainstLive(site, version, input, context);
    const lines = diff ? [heading(diff), "", ...reviewLines(diff, input), ""] : [];

    // The question goes to standard error, and the review must come before it.
    const asks = !input.yes && !input.dryRun;
    context.output.endProgress();
    if (asks) for (const line of lines) context.output.note(line);
    const report = await write(input, context, (options) =>
      approveBuild({ ...options, site, version, contenthash: (diff?.to.contenthash ?? contenthash).hex }),
    );
    return {
      json: { site: site.name, ...report.json, findings: diff?.findings, findingCounts: diff?.findingCounts },
      lines: [...(asks ? [] : lines), ...report.lines],
    };
  },
});

const unapprove = defineCommand({
  name: "unapprove",
  summary: "withdraw your approval of the pending build, for good",
  details: "It also voids an approval that you have signed, and that is not yet relayed.",
  arguments: { "<version>": "a version such as v3, or pending" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint unapprove v3"],
  writeJson: ["version"],
  run(input, context) {
    const version = parseVersion(input.version);
    return writeSite(input, context, (options) => withdrawApproval({ ...options, version }));
  },
});

const verify = defineCommand({
  name: "verify",
  summary: "check that a folder equals a build",
  details: "It names the files that differ and the likely causes, and then exits with 5.",
  arguments: {
    "<folder>": "the built site",
    "[version]": "a version such as v3, or pending; otherwise the live one, or with --approve the pending one",
  },
  flags: {
    ...HIDDEN,
    ...DETAIL,
    attest: { description: "if they are equal, say so on chain, as a Verifier" },
    approve: { description: "if they are equal, approve the build, as a Reviewer" },
    ...TARGET,
    ...SOURCES,
    ...WRITE,
  },
  examples: ["sitemint verify dist", "sitemint verify dist pending --attest", "sitemint verify dist --approve"],
  json: ["site", "build", "equal", "cid", "added", "changed", "removed", "causes"],
  writeJson: ["version"],
  async run(input, context) {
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
    if (input.approve) requireApprovalSupport(await readSnapshot(site));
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
  },
});

const unattest = defineCommand({
  name: "unattest",
  summary: "withdraw a build's attestation, as a Verifier",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint unattest v3"],
  writeJson: ["version"],
  run(input, context) {
    const version = parseVersion(input.version);
    return writeSite(input, context, (options) => attestBuild({ ...options, version, verified: false }));
  },
});

export const reviewTopic: Topic = {
  title: "Reviewing",
  commands: [diff, preview, approve, unapprove, verify, unattest],
};

async function reviewAgainstLive(
  site: Site,
  to: number,
  input: Input<typeof SOURCES & typeof DETAIL>,
  context: Context,
): Promise<VersionDiff> {
  const storage = await openStorage(input, context);
  context.output.waiting("Comparing");
  return diffVersions({ site, storage, to, patches: input.patch, signal: context.signal });
}

/** The commit that a version records, or that a folder's repository has checked out. */
async function commitOf(build: NamedBuild | undefined): Promise<string | undefined> {
  if (!build) return undefined;
  if ("version" in build.json) return build.json.commit;
  const head = build.json.folder === undefined ? undefined : await readHead(build.json.folder).catch(() => undefined);
  return head?.commit;
}

function heading({ from, to }: VersionDiff): Text {
  const commit = to.commit ? `commit ${to.commit}` : "no commit";
  return [bold(`v${to.version}`), ` (${commit}), against ${from ? `the live build, v${from.version}` : "nothing"}`];
}
