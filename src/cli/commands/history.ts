import { type Build, getBuild, getHistory } from "../../core/site/builds";
import { parseVersion } from "../../core/chain/parse";
import type { Run } from "../command";
import { count, date } from "../print/format";
import { openSite, type TargetInput } from "../inputs/target";
import { bold, dim, green, red, table, type Text, yellow } from "../print/text";
import { parseLimit } from "../inputs/values";

export const history: Run<TargetInput & { limit: string; before?: string }> = async (input, context) => {
  const limit = parseLimit(input.limit);
  const version = input.before ? parseVersion(input.before) : undefined;
  const site = await openSite(input, context);
  const before = typeof version === "string" ? (await getBuild({ site, version })).version : version;
  const { total, builds } = await getHistory({ site, limit, before });
  const json = { site: site.name, total, builds };

  const oldest = builds.at(-1)?.version;
  if (!oldest) return { json, lines: [`${site.name} has no builds${total ? ` before v${before}` : " yet"}.`] };
  const heading = ["", "STATUS", "PUBLISHED (UTC)", "COMMIT", "CONTENT"].map(dim);
  const more = oldest > 1 ? [dim(`${count(oldest - 1, "older build")}: sitemint history --before v${oldest}`)] : [];
  return { json, lines: [...table([heading, ...builds.map(row)]), ...more] };
};

function row({ version, status, live, publishedAt, commit, contenthash, verified }: Build): Text[] {
  const state = { pending: yellow(status), released: status, lapsed: dim(status), revoked: red(status) }[status];
  return [
    live ? bold(`v${version}`) : `v${version}`,
    live ? bold(green("live")) : state,
    date(publishedAt),
    commit.slice(0, 7) || "-",
    [contenthash.cid ?? contenthash.text, verified ? green("  verified") : ""],
  ];
}
