import type { JSX } from "preact";
import { linkName, syncName, unlinkName } from "sitemint/core";
import type { Known } from "../../chain/site";
import { Badge, Fold, Hash, Panel } from "../../ui";
import { ActionButton, ActionForm, Field } from "../../write/action";
import { ownerOr } from "../../write/rights";

export function LinkedName({ known: { site, status } }: { known: Known }): JSX.Element {
  const { link } = status;
  const whyNot = (): string | undefined => ownerOr(status);
  return (
    <Panel
      title="Linked name"
      aside={link && <Badge tone={link.inSync ? "good" : "warn"}>{link.inSync ? "In sync" : "Lags"}</Badge>}
    >
      {link ? (
        <>
          <Hash text={link.name} what="the linked name" />
          <div class="buttons">
            {!link.inSync && (
              <ActionButton
                label="Sync"
                look="primary"
                action={{ title: "Sync the name", run: (options) => syncName({ ...options, site }) }}
              />
            )}
            <ActionButton
              label="Unlink"
              action={{ title: "Unlink the name", whyNot, run: (options) => unlinkName({ ...options, site }) }}
            />
          </div>
        </>
      ) : (
        <p class="muted">None. An ENS name of your own can follow the live build.</p>
      )}
      <Fold summary="Link a name">
        <ActionForm
          label="Link"
          title="Link a name"
          whyNot={whyNot}
          run={(options, field) => linkName({ ...options, site, name: field("name") })}
        >
          <Field name="name" label="ENS name" hint="The first link takes two transactions." />
        </ActionForm>
      </Fold>
    </Panel>
  );
}
