import { grantName, linkName, revokeNameGrant, syncName, unlinkName } from "../../core/actions/link";
import { defineCommand, type Flags, type Topic } from "../command";
import { TARGET, WRITE } from "../flags";
import { withoutRelayVariable } from "../inputs/write-mode";
import { writeSite } from "../write";

const NAME = { "<name>": "an ENS name, such as lantern.eth" };
const RESOLVER = {
  resolver: { value: "<address>", description: "the name's resolver, if it cannot be found" },
} satisfies Flags;

const link = defineCommand({
  name: "name link",
  summary: "make your own ENS name follow the live build",
  details:
    "It gives the site's name writer the narrowest grant that the name's resolver offers, says how far that " +
    "reaches, links, and confirms by resolving. Another site's link to that name ends.",
  arguments: NAME,
  flags: { ...RESOLVER, ...TARGET, ...WRITE },
  examples: ["sitemint name link lantern.eth", "sitemint name link lantern.eth --dry-run"],
  writeJson: ["name", "resolver", "nameWriter", "grant"],
  run: ({ name, resolver, ...input }, context) =>
    writeSite(
      input,
      context,
      (options) => linkName({ ...options, name, resolver }),
      (result) => ({
        fields: [
          ["Resolver", result.resolver],
          ["Name writer", result.nameWriter],
        ],
      }),
    ),
});

const grant = defineCommand({
  name: "name grant",
  summary: "let a site that is not yours write to your name",
  details: "The name's owner runs this, and the site's owner then links the name.",
  arguments: NAME,
  flags: { ...RESOLVER, ...TARGET, ...WRITE },
  examples: ["sitemint name grant lantern.eth --site docs.sites.eth"],
  writeJson: ["name", "resolver", "nameWriter", "grant"],
  run: ({ name, resolver, ...input }, context) =>
    writeSite(withoutRelayVariable(input, context), context, (options) => grantName({ ...options, name, resolver })),
});

const revoke = defineCommand({
  name: "name revoke",
  summary: "stop a site from writing to your name",
  details: "The name's owner runs this, to withdraw what name grant or name link gave.",
  arguments: NAME,
  flags: { ...RESOLVER, ...TARGET, ...WRITE },
  examples: ["sitemint name revoke lantern.eth --site docs.sites.eth"],
  writeJson: ["name", "resolver", "nameWriter", "grant"],
  run: ({ name, resolver, ...input }, context) =>
    writeSite(withoutRelayVariable(input, context), context, (options) =>
      revokeNameGrant({ ...options, name, resolver }),
    ),
});

const sync = defineCommand({
  name: "name sync",
  summary: "write the live build to the linked name again",
  details: "Anyone may, after the name's resolver has refused a change.",
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint name sync"],
  run: (input, context) => writeSite(input, context, syncName),
});

const unlink = defineCommand({
  name: "name unlink",
  summary: "end the link, and leave the name at its last build",
  details: "It also withdraws the resolver's grant if this key can. Otherwise the name's owner runs name revoke.",
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint name unlink"],
  run: (input, context) => writeSite(input, context, unlinkName),
});

export const nameTopic: Topic = {
  title: "Your own name",
  summary: "make your own ENS name follow the site",
  commands: [link, grant, revoke, sync, unlink],
};
