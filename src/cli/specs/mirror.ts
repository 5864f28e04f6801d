import type { CommandSpec } from "../command";
import { SOURCES, TARGET, WRITE } from "../flags";

const flags = [...TARGET, ...WRITE];
const ID = { "<id>": "the mirror's number in the list" };

export const MIRROR_COMMANDS: CommandSpec[] = [
  {
    name: "mirror list",
    summary: "list a site's mirrors",
    flags: [
      { usage: "--approved", description: "only those that the site has approved" },
      { usage: "--limit <count>", description: "how many to list, or all", default: "1000" },
      ...TARGET,
    ],
    examples: ["sitemint mirror list"],
  },
  {
    name: "mirror check",
    summary: "compare what each approved mirror serves with the chain",
    details: "It exits with 5 if one differs, and with 4 if one could not be checked.",
    arguments: { "[id]": "only this mirror, approved or not" },
    flags: [
      { usage: "--allow-private", description: "also follow URLs to private and loopback addresses" },
      ...TARGET,
      ...SOURCES,
    ],
    examples: ["sitemint mirror check", "sitemint mirror check 1"],
  },
  {
    name: "mirror add",
    summary: "offer a mirror that you host",
    arguments: { "<url>": "its HTTPS URL", "[contenthash]": "what it serves, if not a copy of the live build" },
    flags,
    examples: ["sitemint mirror add https://docs.mirror.example"],
  },
  {
    name: "mirror approve",
    summary: "approve a mirror",
    arguments: ID,
    flags,
    examples: ["sitemint mirror approve 1"],
  },
  { name: "mirror reject", summary: "reject a mirror", arguments: ID, flags, examples: ["sitemint mirror reject 1"] },
  {
    name: "mirror remove",
    summary: "take a mirror off the list",
    arguments: ID,
    flags,
    examples: ["sitemint mirror remove 1"],
  },
  {
    name: "mirror auto-approve",
    summary: "choose whether new copies are approved at once",
    arguments: { "<choice>": "on or off" },
    flags,
    examples: ["sitemint mirror auto-approve on"],
  },
  {
    name: "mirror attest",
    summary: "say which version a mirror serves, as a Verifier",
    arguments: { ...ID, "<version>": "a version such as v3, or live; 0 withdraws" },
    flags,
    examples: ["sitemint mirror attest 1 live"],
  },
];
