import { atBlock } from "../../core/chain/rpc/blocks";
import { grantRole, renounceRole, revokeRole } from "../../core/site/roles";
import { getOwner, getRoles } from "../../core/site/status";
import type { Run } from "../command";
import { memberFields } from "../print/members";
import { openSite, type TargetInput } from "../inputs/target";
import { fields } from "../print/text";
import { type WriteInput, writeSite } from "../write";

interface MemberInput extends WriteInput {
  role: string;
  account: string;
}

export const list: Run<TargetInput> = async (input, context) => {
  const site = await atBlock(await openSite(input, context));
  const [owner, roles] = await Promise.all([getOwner(site), getRoles({ site })]);
  return { json: { site: site.name, owner, roles }, lines: fields(memberFields(owner, roles)) };
};

export const grant: Run<MemberInput> = ({ role, account, ...input }, context) =>
  writeSite(input, context, (options) => grantRole({ ...options, role, account }));

export const revoke: Run<MemberInput> = ({ role, account, ...input }, context) =>
  writeSite(input, context, (options) => revokeRole({ ...options, role, account }));

export const renounce: Run<WriteInput & { role: string }> = ({ role, ...input }, context) =>
  writeSite(input, context, (options) => renounceRole({ ...options, role }));
