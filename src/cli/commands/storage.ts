import { existsSync } from "node:fs";
import { parseVersion } from "../../core/chain/parse";
import { parseDomain, syncDnslink } from "../../core/dns/dnslink";
import { SitemintError } from "../../core/errors";
import type { Cid } from "../../core/ipfs/cid";
import { tryParseCid } from "../../core/ipfs/cid-input";
import { getBuild } from "../../core/site/builds";
import { countServices } from "../../core/storage/replication";
import { checkPins, cidToPin, type Copy, noProvider, pinContent } from "../../core/storage/pins";
import { backendsOf, type Storage } from "../../core/storage/storage";
import { unpinBuild } from "../../core/storage/unpin";
import { loadLocalBuild } from "../../node/publish/local-build";
import { type Context, defineCommand, type Input, type Report, type Topic } from "../command";
import { CHECKS, CLOUDFLARE, COPIES, STORAGE, TARGET } from "../flags";
import { readChecks } from "../inputs/builds";
import { openCloudflare, openStorage, readCopyOptions } from "../inputs/storage";
import { openChain, openSite } from "../inputs/target";
import { amount } from "../print/format";
import { bold, fields, green, red, type Text } from "../print/text";

interface PinnedBuild {
  cid: Cid;
  site?: string;
  version?: number;
}
const VERSION = /^(v?\d+|live|pending)$/i;

const pin = defineCommand({
  name: "pin",
  summary: "copy a build to each provider that lacks it",
  details: "It takes the build from the block store, or from any provider or gateway that has it. It needs no key.",
  arguments: { "[build]": "a version, a CID, a folder or a CAR; the live build unless given" },
  flags: {
    check: { description: "only report, and exit with 4 if one lacks the build" },
    ...CHECKS,
    ...COPIES,
    ...TARGET,
    ...STORAGE,
  },
  examples: ["sitemint pin --provider filebase", "sitemint pin v3 --check", "sitemint pin dist --provider pinata"],
  json: ["site", "version", "cid", "copies"],
  async run(input, context) {
    const { output, signal } = context;
    const storage = await openStorage(input, context);
    const options = { ...readCopyOptions(input, storage), storage, signal };
    const build = await findPinnedBuild(input, storage, context);
    const { cid, site: name } = build;
    if (!input.check) {
      const keepLocally = build.version === undefined && (await isServedFromStore(input, storage, context));
      const { copies } = await pinContent({
        ...options,
        keepLocally,
        cid,
        name,
        onWarning: (warning) => output.warn(warning),
        onProgress: (progress) => output.progress(progress.message, amount(progress)),
      });
      return pinReport(build, copies);
    }

    output.waiting(`Looking for ${cid}`);
    const copies = await checkPins({ ...options, cid });
    if (copies.length === 0) throw noProvider("ask");
    const lacking = copies.filter(({ state }) => state !== "held");
    const counted = copies.filter(({ kind, state }) => kind === copies[0]?.kind && state === "held");
    if (options.minCopies ? countServices(counted) >= options.minCopies : lacking.length === 0)
      return pinReport(build, copies);
    const message = `${cid} was not found at ${lacking.map(({ name }) => name).join(", ")}.`;
    const remedy = lacking.find(({ state }) => state === "failed")?.error?.remedy ?? "Run this again without --check.";
    return { ...pinReport(build, copies), failure: new SitemintError("network", "CopyMissing", message, { remedy }) };
  },
});

const unpin = defineCommand({
  name: "unpin",
  summary: "remove a build from each provider",
  details: "It refuses content that is live or pending. It needs no key.",
  arguments: { "<version>": "the build" },
  flags: { ...TARGET, ...STORAGE },
  examples: ["sitemint unpin v3 --provider filebase"],
  json: ["site", "version", "cid", "removedFrom"],
  async run(input, context) {
    const { output, signal } = context;
    const wanted = parseVersion(input.version);
    const storage = await openStorage(input, context);
    const site = await openSite(input, context);
    const { version, cid, removedFrom, warnings } = await unpinBuild({ site, storage, version: wanted, signal });
    for (const warning of warnings) output.warn(warning);
    const build = `v${version} of ${site.name}, ${cid}`;
    const [label, sentence] =
      removedFrom.length > 0
        ? ["Done:", `Unpinned ${build}, from ${removedFrom.join(", ")}`]
        : ["Nothing to do:", `No provider has a pin of ${build}`];
    return { json: { site: site.name, version, cid, removedFrom }, lines: [[bold(green(label)), " ", sentence]] };
  },
});

const dnslink = defineCommand({
  name: "dnslink",
  summary: "point a domain's DNSLink record at the live build",
  details:
    "It goes through Cloudflare, with SITEMINT_CLOUDFLARE_TOKEN, and removes the record if the site is offline. " +
    "Whoever holds that token can skip review, so keep it out of CI.",
  arguments: { "<domain>": "a DNS name, such as docs.example.org" },
  flags: {
    check: { description: "only report, and exit with 5 if the record is not as it should be" },
    ...CLOUDFLARE,
    ...TARGET,
  },
  examples: ["sitemint dnslink docs.example.org", "sitemint dnslink docs.example.org --check"],
  json: ["site", "domain", "record", "value", "version", "previous", "changed"],
  async run(input, context) {
    const { output, signal } = context;
    const domain = parseDomain(input.domain);
    const dns = openCloudflare(input.cloudflare, context);
    const site = await openSite(input, context);
    const { warnings, ...result } = await syncDnslink({ site, domain, dns, dryRun: input.check, signal });
    for (const warning of warnings) output.warn(warning);

    const { record, value, version, previous, changed } = result;
    const wrong = input.check && changed;
    const lines = fields([
      ["Record", record],
      ["Site", version ? `v${version} of ${site.name}` : `${site.name} is offline`],
      [wrong ? "Is" : "Was", changed && (previous.join(", ") || "no record")],
      [wrong ? "Should be" : changed ? "Is now" : "Is already", value ?? "no record"],
    ]);
    const message = `${record} does not follow ${site.name}.`;
    const failure = new SitemintError("mismatch", "DnslinkDiffers", message, {
      remedy: "Run this again without --check.",
    });
    return { json: { site: site.name, ...result }, lines, failure: wrong ? failure : undefined };
  },
});

export const storageTopic: Topic = { title: "Storage", commands: [pin, unpin, dnslink] };

/** Only a version needs the chain. A folder that is named like one is written as `./v3`. */
async function findPinnedBuild(
  input: Input<typeof TARGET & typeof CHECKS> & { build?: string; check: boolean },
  storage: Storage,
  context: Context,
): Promise<PinnedBuild> {
  const { build: given = "live" } = input;
  const { output, signal } = context;
  if (VERSION.test(given.trim())) {
    const version = parseVersion(given);
    const site = await openSite(input, context);
    const build = await getBuild({ site, version });
    return { site: site.name, version: build.version, cid: cidToPin(build) };
  }
  const pasted = existsSync(given) ? undefined : tryParseCid(given);
  if (pasted) return { cid: pasted };

  output.waiting("Packing");
  const store = input.check ? undefined : storage.store;
  const { cid, warnings } = await loadLocalBuild({ ...readChecks(input, context), path: given, store, signal });
  for (const warning of warnings) output.warn(warning);
  return { cid };
}

/** On a local chain with no provider, the block store is where visitors get a build, as it is for `publish`. */
async function isServedFromStore(input: Input<typeof TARGET>, storage: Storage, context: Context): Promise<boolean> {
  if (!input.rpc || backendsOf(storage).length > 0) return false;
  // Without a node, the lack of a provider is still the fault to report.
  return openChain(input, context).then(
    ({ local }) => local,
    () => false,
  );
}

function pinReport({ site, version, cid }: PinnedBuild, copies: Copy[]): Report {
  const state = ({ state, error }: Copy): Text => [
    state === "held" || state === "stored" ? green(state) : red(state),
    error ? `: ${error.message}` : "",
  ];
  return {
    json: { site, version, cid, copies },
    lines: [
      site ? [bold(`v${version} of ${site}`), `, ${cid}`] : bold(cid),
      ...fields(copies.map((copy) => [copy.name, state(copy)])),
    ],
  };
}
