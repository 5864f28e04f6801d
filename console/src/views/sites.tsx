import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import {
  type Collection,
  findMinter,
  getTokenImage,
  listSites,
  mint,
  type MintResult,
  type SiteSummary,
} from "sitemint/core";
import { SELDOM, useLoad } from "../chain/load";
import { ether } from "../format";
import { linkTo } from "../routes";
import { Await, Badge, Heading, Pager, Panel } from "../ui";
import { session } from "../wallet/session";
import { ActionForm, Field } from "../write/action";
import { ActionDialog } from "../write/dialog";

const PAGE = 12;

export function Sites({ collection }: { collection: Collection }): JSX.Element {
  const owner = session.value?.address;
  function open(event: SubmitEvent): void {
    event.preventDefault();
    const name = String(new FormData(event.currentTarget as HTMLFormElement).get("site")).trim();
    if (name) location.hash = linkTo(name);
  }
  return (
    <>
      <div class="row">
        <div class="title">
          <Heading text={`Sites under ${collection.parent}`} />
          <p class="muted">Each site is a token. Open one to see what is live, and what waits for review.</p>
        </div>
        <div class="buttons">
          <form class="search" role="search" onSubmit={open}>
            <input
              name="site"
              aria-label="A site’s name"
              placeholder="A site’s name"
              required
              autocapitalize="off"
              spellcheck={false}
            />
            <button>Open</button>
          </form>
          <button onClick={() => document.querySelector<HTMLElement>("[name=label]")?.focus()}>Mint a site</button>
        </div>
      </div>
      {owner && <List key={owner} collection={collection} owner={owner} />}
      <List collection={collection} />
      <Mint collection={collection} />
      <ActionDialog />
    </>
  );
}

function List({ collection, owner }: { collection: Collection; owner?: string }): JSX.Element {
  // The token id after which each page that was visited starts.
  const [starts, setStarts] = useState([0]);
  const after = starts.at(-1);
  const sites = useLoad(() => listSites({ collection, owner, after, limit: PAGE + 1 }), [after], SELDOM);
  const title = owner ? "Your sites" : "All sites";
  const last = sites.value?.[PAGE] && sites.value[PAGE - 1];
  const go = (page: number): void => setStarts([...starts, last?.tokenId ?? 0].slice(0, page + 1));
  // The sites of a later page may all have been transferred.
  const isPastEnd = starts.length > 1 && sites.value?.length === 0;
  useLayoutEffect(() => void (isPastEnd && setStarts(starts.slice(0, -1))), [isPastEnd]);
  return (
    <section class="stack" aria-label={title}>
      <h2>{title}</h2>
      <Await of={sites} what="the sites">
        {(found) =>
          found.length === 0 ? (
            <p class="muted">{owner ? "This account owns no site." : "No site has been minted yet."}</p>
          ) : (
            <ul class="tiles">
              {found.slice(0, PAGE).map((site) => (
                <Tile key={site.tokenId} collection={collection} site={site} />
              ))}
            </ul>
          )
        }
      </Await>
      <Pager what={title.toLowerCase()} page={starts.length - 1} hasNext={Boolean(last)} go={go} />
    </section>
  );
}

function Tile({ collection, site }: { collection: Collection; site: SiteSummary }): JSX.Element {
  const { name, tokenId, label, liveVersion, pendingVersion, burned, blocked } = site;
  const state = burned ? "Burned" : blocked ? "Blocked" : liveVersion ? `v${liveVersion} is live` : "Nothing is live";
  return (
    <li>
      <a href={linkTo(name)}>
        <Card collection={collection} tokenId={tokenId} label={label} revision={state} />
        <strong>{name}</strong>
        {pendingVersion > 0 && !burned && !blocked ? (
          <Badge tone="warn">v{pendingVersion} is pending</Badge>
        ) : (
          <small>{state}</small>
        )}
      </a>
    </li>
  );
}

interface CardProps {
  collection: Collection;
  tokenId: number;
  label: string;
  /** Changes when the card may have. */
  revision: unknown;
}

/** The token's card. As an `img`, it runs nothing and loads nothing. An image at a URL is never fetched. */
export function Card({ collection, tokenId, label, revision }: CardProps): JSX.Element {
  const { value: image } = useLoad(() => getTokenImage({ collection, tokenId }), [tokenId, revision], Infinity);
  if (image?.startsWith("data:image/")) return <img class="card" src={image} alt="" />;
  return <span class="card" aria-hidden="true" data-initial={label.charAt(0).toUpperCase()} />;
}

function Mint({ collection }: { collection: Collection }): JSX.Element {
  const sale = useLoad(async () => ({ minter: await findMinter({ collection }) }), []);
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
              toAction={({ field }) => ({
                run: (options) =>
                  mint({ ...options, collection, label: field("label"), maxPrice: ether(minter?.fee ?? "0") }),
                next(result) {
                  const { site } = result as MintResult;
                  return site && { text: `Open ${site.name}`, href: linkTo(site.name) };
                },
              })}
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
