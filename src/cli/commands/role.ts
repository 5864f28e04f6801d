import { grantRole, renounceRole, revokeRole } from "../../core/actions/roles";
import { getOwner, getRoles } from "../../core/site/snapshot";
import { defineCommand, type Topic } from "../command";
import { TARGET, WRITE } from "../flags";
import { openSite } from "../inputs/target";
import { memberFields } from "../print/status";
import { fields } from "../print/text";
import { writeSite } from "../write";

const ROLE = { "<role>": "controller, publisher, guardian or reviewer" };
const MEMBER = { ...ROLE, "<account>": "an address or ENS name" };

const list = defineCommand({
  name: "role list",
  summary: "list the owner and each role's members",
  flags: TARGET,
  examples: ["sitemint role list"],
  json: ["site", "owner", "roles"],
  async run(input, context) {
    const site = await openSite({ ...input, atHead: true }, context);
    const [owner, roles] = await Promise.all([getOwner(site), getRoles({ site })]);
    return { json: { site: site.name, owner, roles }, lines: fields(memberFields(owner, roles)) };
  },
});

const grant = defineCommand({
  name: "role grant",
  summary: "give an account a role",
  common: true,
  details:
    "A Publisher publishes. A Controller also edits the profile and reviews mirrors. A Guardian vetoes builds, " +
    "rolls back and revokes Publishers. A Reviewer approves builds. Every role ends when the token moves.",
  arguments: MEMBER,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role grant publisher ci.lantern.eth"],
  writeJson: ["role", "account"],
  run: ({ role, account, ...input }, context) =>
    writeSite(input, context, (options) => grantRole({ ...options, role, account })),
});

const revoke = defineCommand({
  name: "role revoke",
  summary: "take a role from an account",
  details: "If the role can publish, the pending build lapses.",
  arguments: MEMBER,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role revoke publisher ci.lantern.eth"],
  writeJson: ["role", "account"],
  run: ({ role, account, ...input }, context) =>
    writeSite(input, context, (options) => revokeRole({ ...options, role, account })),
});

const renounce = defineCommand({
  name: "role renounce",
  summary: "give up a role of your own",
  arguments: ROLE,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role renounce guardian"],
  writeJson: ["role", "account"],
  run: ({ role, ...input }, context) => writeSite(input, context, (options) => renounceRole({ ...options, role })),
});

export const roleTopic: Topic = {
  title: "Roles",
  summary: "list, grant, revoke and renounce a site's roles",
  commands: [list, grant, revoke, renounce],
};
