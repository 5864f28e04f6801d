import { cloudflareDns } from "../../core/dns/cloudflare";
import { type DnsHost, parseDomain, syncDnslink } from "../../core/dns/dnslink";
import { SitemintError } from "../../core/errors";
import type { Context, Run } from "../command";
import { inputError } from "../failure";
import { openSite, type TargetInput } from "../inputs/target";
import { fields } from "../print/text";

interface DnslinkInput extends TargetInput {
  domain: string;
  check: boolean;
  cloudflare?: string;
}

export const dnslink: Run<DnslinkInput> = async (input, context) => {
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
};

export function openCloudflare(url: string | undefined, { env }: Context): DnsHost {
  const token = env.SITEMINT_CLOUDFLARE_TOKEN;
  if (token) return cloudflareDns({ url, token });
  const remedy = "Set SITEMINT_CLOUDFLARE_TOKEN to one with Zone Read and DNS Edit on the domain's zone.";
  throw inputError("MissingToken", "No token is given for Cloudflare.", remedy);
}
