import type { JSX } from "preact";
import { listMirrors, type Mirror, type MirrorList, removeMirror, reviewMirror } from "sitemint/core";
import { SELDOM, useLoad } from "../../chain/load";
import type { Known } from "../../chain/site";
import { capitalized, count } from "../../format";
import { Await, Badge, Hash, Panel, useSome } from "../../ui";
import { isMe } from "../../wallet/session";
import { ActionButton } from "../../write/action";
import { ownerOr } from "../../write/rights";

const TONES = { approved: "good", pending: "warn", rejected: "bad", removed: "plain" } as const;

export function Mirrors({ known }: { known: Known }): JSX.Element {
  const list = useLoad(() => listMirrors({ site: known.site }), [], SELDOM);
  return (
    <Panel title="Mirrors">
      <Await of={list} what="the mirrors">
        {(found) => <List known={known} list={found} />}
      </Await>
    </Panel>
  );
}

function List({ known, list: { mirrors, total } }: { known: Known; list: MirrorList }): JSX.Element {
  const [shown, more] = useSome(mirrors, 5, "mirrors");
  if (total === 0) return <p class="muted">Nobody has offered to host a copy.</p>;
  return (
    <>
      <p class="muted">Anyone can offer one. “sitemint mirror check” compares what each serves with the chain.</p>
      <ul class="list">
        {shown.map((mirror) => (
          <Item key={mirror.id} known={known} mirror={mirror} />
        ))}
      </ul>
      {more || (total > mirrors.length && <p>{count(total - mirrors.length, "more mirror")} are not listed.</p>)}
    </>
  );
}

function Item({ known: { site, status }, mirror }: { known: Known; mirror: Mirror }): JSX.Element {
  const { id, url, host, contenthash } = mirror;
  const review = (label: string, approved: boolean): JSX.Element => (
    <ActionButton
      label={label}
      name={`${label} mirror ${id}`}
      look="small"
      action={{
        title: `${label} mirror ${id}`,
        whyNot: () => ownerOr(status, "controller"),
        run: (options) => reviewMirror({ ...options, site, id, approved }),
      }}
    />
  );
  return (
    <li>
      <h3>
        {contenthash ? "Other content" : "Copy"} #{id}{" "}
        <Badge tone={TONES[mirror.status]}>{capitalized(mirror.status)}</Badge>
      </h3>
      <Hash text={url} what="the mirror’s URL" />
      {contenthash && <Hash text={contenthash.text} what="the mirror’s content" />}
      <small>
        Offered by <code>{host}</code>
      </small>
      <div class="buttons">
        {mirror.status !== "approved" && review("Approve", true)}
        {mirror.status !== "rejected" && review("Reject", false)}
        <ActionButton
          label="Remove"
          name={`Remove mirror ${id}`}
          look="small"
          action={{
            title: `Remove mirror ${id}`,
            whyNot: () => (isMe(host) ? undefined : ownerOr(status, "controller", "guardian")),
            run: (options) => removeMirror({ ...options, site, id }),
          }}
        />
      </div>
    </li>
  );
}
