import type { JSX } from "preact";
import { type Collection, findMinter, mint, type MintResult } from "sitemint/core";
import { SELDOM, useLoad } from "../chain/load";
import { ether } from "../format";
import { linkTo } from "../route";
import { Await, Panel } from "../ui";
import { ActionForm, Field } from "../write/action";

export function Mint({ collection }: { collection: Collection }): JSX.Element {
  const sale = useLoad(async () => ({ minter: await findMinter({ collection }) }), [], SELDOM);
  return (
    <Panel title="Mint a site">
      <Await of={sale} what="the price">
        {({ minter }) => (
          <>
            <p class="muted">
              {minter
                ? `A site costs ${ether(minter.fee)} ETH. Your wallet asks for a signature, and then for two transactions a minute apart. If you stop, mint the same label within a day to go on.`
                : "Minting is not open to all here: it needs the Minter role, which the operator gives."}
            </p>
            <ActionForm
              label="Mint"
              title="Mint a site"
              // The price that was shown is the most that is paid.
              run={(options, field) =>
                mint({ ...options, collection, label: field("label"), maxPrice: ether(minter?.fee ?? "0") })
              }
              next={(result) => {
                const { site } = result as MintResult;
                return site && { text: `Open ${site.name}`, href: linkTo(site.name) };
              }}
            >
              <Field
                name="label"
                label="Label"
                hint={`Letters, digits and hyphens. The label “docs” gives docs.${collection.parent}.`}
              />
            </ActionForm>
          </>
        )}
      </Await>
    </Panel>
  );
}
