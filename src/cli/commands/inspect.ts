import { resolveName } from "../../core/chain/ens/resolve";
import { parseVersion } from "../../core/chain/parse";
import { type Build, getBuild, getHistory } from "../../core/site/builds";
import { listSites, type SiteSummary } from "../../core/site/tokens";
import { getStatus } from "../../core/site/status";
import { defineCommand, type Topic } from "../command";
import { inputError } from "../failure";
import { TARGET } from "../flags";
import { openChain, openCollection, openSite } from "../inputs/target";
import { parseLimit } from "../inputs/values";
import { count, date } from "../print/format";
import { statusLines } from "../print/status";
import { bold, dim, green, red, table, type Text, yellow } from "../print/text";

const status = defineCommand({
  name: "status",
  summary: "show what is live and pending, and who may change it",
  common: true,
  flags: TARGET,
  examples: ["sitemint status --site docs.sites.eth", "sitemint status --json"],
  json: [
    "site",
    "label",
    "address",
    "tokenId",
    "router",
    "chainId",
    "owner",
    "burned",
    "blocked",
    "paused",
    "profile",
    "buildCount",
    "live",
    "pending",
    "now",
    "reviewDelay",
    "autoUpgrade",
    "nameWriter",
    "roles",
    "link",
    "approvalThreshold",
    "approvalSupport",
    "logic",
    "upgrades",
    "findings",
  ],
  async run(input, context) {
    const site = await getStatus({ site: await openSite({ ...input, atHead: true }, context) });
    for (const warning of site.warnings) context.output.warn(warning);
    const { name, ...facts } = site;
    return { json: { site: name, ...facts }, lines: statusLines(site) };
  },
});

const history = defineCommand({
  name: "history",
  summary: "list a site's builds, newest first",
  common: true,
  flags: {
    limit: { value: "<count>", description: "how many to list, or all", default: "20" },
    before: { value: "<version>", description: "only builds older than this" },
    ...TARGET,
  },
  examples: ["sitemint history --site docs.sites.eth", "sitemint history --limit all --json"],
  json: ["site", "total", "builds"],
  async run(input, context) {
    const limit = parseLimit(input.limit);
    const version = input.before ? parseVersion(input.before) : undefined;
    const site = await openSite({ ...input, atHead: true }, context);
    const before = typeof version === "string" ? (await getBuild({ site, version })).version : version;
    const { total, builds } = await getHistory({ site, limit, before });
    const json = { site: site.name, total, builds };

    const oldest = builds.at(-1)?.version;
    if (!oldest) return { json, lines: [`${site.name} has no builds${total ? ` before v${before}` : " yet"}.`] };
    const heading = ["", "STATUS", "PUBLISHED (UTC)", "COMMIT", "CONTENT"].map(dim);
    const more = oldest > 1 ? [dim(`${count(oldest - 1, "older build")}: sitemint history --before v${oldest}`)] : [];
    return { json, lines: [...table([heading, ...builds.map(buildRow)]), ...more] };
  },
});

const list = defineCommand({
  name: "list",
  summary: "list the sites under a parent name",
  flags: {
    owner: { value: "<account>", description: "only this account's sites" },
    rpc: TARGET.rpc,
    parent: TARGET.parent,
  },
  examples: ["sitemint list --parent sites.eth", "sitemint list --owner lantern.eth"],
  json: ["parent", "router", "sites"],
  async run(input, context) {
    const collection = await openCollection(input, context);
    const sites = await listSites({ collection, owner: input.owner });
    const { parent, router } = collection;
    const json = { parent, router, sites };
    if (sites.length === 0) {
      return { json, lines: [`${input.owner ? "That account holds" : "There are"} no sites under ${parent}.`] };
    }
    const heading = ["TOKEN", "SITE", "LIVE", "OWNER"].map(dim);
    return { json, lines: table([heading, ...sites.map(siteRow)]) };
  },
});

const resolve = defineCommand({
  name: "resolve",
  summary: "print any ENS name's content hash",
  arguments: { "<name>": "an ENS name, or its eth.limo URL" },
  flags: { rpc: TARGET.rpc },
  examples: ["sitemint resolve docs.sites.eth", "sitemint resolve v1.docs.sites.eth"],
  json: ["name", "resolver", "contenthash", "cid"],
  async run(input, context) {
    const chain = await openChain(input, context);
    const { name, resolver, contenthash } = await resolveName({ chain, name: input.name });
    const json = { name, resolver, contenthash, cid: contenthash?.cid };
    if (contenthash) return { json, lines: [contenthash.text] };
    const message = `${name} has no ${resolver ? "content hash" : "resolver"} on chain ${chain.chainId}.`;
    return { json, lines: [], failure: inputError("NoContenthash", message) };
  },
});

export const inspectTopic: Topic = { title: "Inspecting", commands: [status, history, list, resolve] };

function buildRow({ version, status, live, publishedAt, commit, contenthash, verified }: Build): Text[] {
  const state = { pending: yellow(status), released: status, lapsed: dim(status), revoked: red(status) }[status];
  return [
    live ? bold(`v${version}`) : `v${version}`,
    live ? bold(green("live")) : state,
    date(publishedAt),
    commit.slice(0, 7) || "-",
    [contenthash.cid ?? contenthash.text, verified ? green("  verified") : ""],
  ];
}

function siteRow({ tokenId, name, owner, blocked, liveVersion, pendingVersion }: SiteSummary): Text[] {
  const note = blocked ? red("blocked") : pendingVersion ? yellow(`v${pendingVersion} pending`) : "";
  return [String(tokenId), name, owner && liveVersion ? `v${liveVersion}` : "-", owner ?? red("burned"), note];
}
