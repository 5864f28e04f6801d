import type { CommandSpec } from "../command";
import { CHECKS, CLOUDFLARE, COPIES, PIN, SOURCES, TARGET } from "../flags";

export const PIN_BUILD: CommandSpec = {
  name: "pin",
  summary: "copy a build to each provider that lacks it",
  details: "It takes the build from the block store, or from any provider or gateway that has it. It needs no key.",
  arguments: { "[build]": "a version, a CID, a folder or a CAR; the live build unless given" },
  flags: [
    { usage: "--check", description: "only report, and exit with 4 if one lacks the build" },
    ...CHECKS,
    ...COPIES,
    ...TARGET,
    ...SOURCES,
    PIN,
  ],
  examples: ["sitemint pin --provider filebase", "sitemint pin v3 --check", "sitemint pin dist --provider pinata"],
};

export const UNPIN: CommandSpec = {
  name: "unpin",
  summary: "remove a build from each provider",
  details: "It refuses content that is live or pending. It needs no key.",
  arguments: { "<version>": "the build" },
  flags: [...TARGET, ...SOURCES, PIN],
  examples: ["sitemint unpin v3 --provider filebase"],
};

export const DNSLINK: CommandSpec = {
  name: "dnslink",
  summary: "point a domain's DNSLink record at the live build",
  details:
    "It goes through Cloudflare, with SITEMINT_CLOUDFLARE_TOKEN, and removes the record if the site is offline. " +
    "Whoever holds that token can skip review, so keep it out of CI.",
  arguments: { "<domain>": "a DNS name, such as docs.example.org" },
  flags: [
    { usage: "--check", description: "only report, and exit with 5 if the record is not as it should be" },
    CLOUDFLARE,
    ...TARGET,
  ],
  examples: ["sitemint dnslink docs.example.org", "sitemint dnslink docs.example.org --check"],
};
