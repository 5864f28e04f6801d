import type { CommandSpec, Flag } from "../command";
import { TARGET, WRITE } from "../flags";

const flags = [...TARGET, ...WRITE];
const ROLE = { "<role>": "controller, publisher, guardian or reviewer" };
const MEMBER = { ...ROLE, "<account>": "an address or ENS name" };
const NAME = { "<name>": "an ENS name, such as lantern.eth" };
const RESOLVER: Flag = { usage: "--resolver <address>", description: "the name's resolver, if it cannot be found" };

export const ROLE_COMMANDS: CommandSpec[] = [
  {
    name: "role list",
    summary: "list the owner and each role's members",
    flags: TARGET,
    examples: ["sitemint role list"],
  },
  {
    name: "role grant",
    summary: "give an account a role",
    details:
      "A Publisher publishes. A Controller also edits the profile and reviews mirrors. A Guardian vetoes builds, " +
      "rolls back and revokes Publishers. A Reviewer approves builds. Every role ends when the token moves.",
    arguments: MEMBER,
    flags,
    examples: ["sitemint role grant publisher ci.lantern.eth"],
  },
  {
    name: "role revoke",
    summary: "take a role from an account",
    details: "If the role can publish, the pending build lapses.",
    arguments: MEMBER,
    flags,
    examples: ["sitemint role revoke publisher ci.lantern.eth"],
  },
  {
    name: "role renounce",
    summary: "give up a role of your own",
    arguments: ROLE,
    flags,
    examples: ["sitemint role renounce guardian"],
  },
];

export const NAME_COMMANDS: CommandSpec[] = [
  {
    name: "name link",
    summary: "make your own ENS name follow the live build",
    details:
      "It gives the site's name writer the narrowest grant that the name's resolver offers, says how far that " +
      "reaches, links, and confirms by resolving.",
    arguments: NAME,
    flags: [RESOLVER, ...flags],
    examples: ["sitemint name link lantern.eth", "sitemint name link lantern.eth --dry-run"],
  },
  {
    name: "name grant",
    summary: "let a site that is not yours write to your name",
    details: "The name's owner runs this, and the site's owner then links the name.",
    arguments: NAME,
    flags: [RESOLVER, ...flags],
    examples: ["sitemint name grant lantern.eth --site docs.sites.eth"],
  },
  {
    name: "name sync",
    summary: "write the live build to the linked name again",
    details: "Anyone may, after the name's resolver has refused a change.",
    flags,
    examples: ["sitemint name sync"],
  },
  {
    name: "name unlink",
    summary: "end the link, and leave the name at its last build",
    flags,
    examples: ["sitemint name unlink"],
  },
];
