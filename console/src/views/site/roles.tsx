import type { JSX } from "preact";
import { grantRole, renounceRole, revokeRole, type SiteRole } from "sitemint/core";
import { useSite } from "../../chain/load";
import { capitalized } from "../../format";
import { Badge, Fold, Hash, Panel, useSome } from "../../ui";
import { isMe } from "../../wallet/session";
import { type Action, ActionButton, ActionForm, Field } from "../../write/action";

const POWERS: Record<SiteRole, string> = {
  guardian: "vetoes and rolls back",
  reviewer: "approves builds",
  publisher: "publishes builds",
  controller: "publishes and edits",
};
const ROLES = Object.keys(POWERS) as SiteRole[];

export function Roles(): JSX.Element {
  const { site, status } = useSite();
  const all = ROLES.flatMap((role) => status.roles[role].map((account) => ({ role, account })));
  const [members, more] = useSome(all, 10, "members");

  function removal(role: SiteRole, account: string): Action {
    return {
      title: `Remove a ${capitalized(role)}`,
      isDangerous: true,
      operation: { type: isMe(account) ? "renounceRole" : "revokeRole", role },
      run: (options) =>
        isMe(account) ? renounceRole({ ...options, site, role }) : revokeRole({ ...options, site, role, account }),
    };
  }

  return (
    <Panel title="Roles">
      <ul class="list">
        <li>
          <h3>Owner {isMe(status.owner) && <Badge tone="plain">You</Badge>}</h3>
          {status.owner ? <Hash text={status.owner} what="the owner" /> : "None"}
        </li>
        {members.map(({ role, account }) => (
          <li key={role + account}>
            <div class="row">
              <h3>
                {capitalized(role)} {isMe(account) ? <Badge tone="plain">You</Badge> : <small>{POWERS[role]}</small>}
              </h3>
              <ActionButton
                label="Remove"
                name={`Remove ${capitalized(role)} ${account}`}
                look="small"
                {...removal(role, account)}
              />
            </div>
            <Hash text={account} what={`the ${capitalized(role)}`} />
          </li>
        ))}
      </ul>
      {more}
      <Fold summary="Give a role">
        <ActionForm
          label="Grant"
          title="Give a role"
          operation={{ type: "grantRole" }}
          toAction={({ field }) => ({
            run: (options) => grantRole({ ...options, site, role: field("role"), account: field("account") }),
          })}
        >
          <label class="field">
            Role
            <select name="role">
              {ROLES.map((role) => (
                <option key={role} value={role}>
                  {capitalized(role)}: {POWERS[role]}
                </option>
              ))}
            </select>
          </label>
          <Field name="account" label="Account" hint="An address or an ENS name." />
        </ActionForm>
      </Fold>
    </Panel>
  );
}
