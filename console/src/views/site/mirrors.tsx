import type { JSX } from "preact";
import { listMirrors, type Mirror, removeMirror, reviewMirror } from "sitemint/core";
import { SELDOM, useLoad, useSite } from "../../chain/load";
import { capitalized, count } from "../../format";
import { Await, Badge, Hash, Panel, useSome } from "../../ui";
import { isMe } from "../../wallet/session";
import { ActionButton } from "../../write/action";

const TONES = { approved: "good", pending: "warn", rejected: "bad", removed: "plain" } as const;

export function Mirrors(): JSX.Element {
  const { site } = useSite();
  const list = useLoad(() => listMirrors({ site }), [], SELDOM);
  const { mirrors = [], total = 0 } = list.value ?? {};
  const [shown, more] = useSome(mirrors, 5, "mirrors");
  const hint = "Anyone can offer one. “sitemint mirror check” compares what each serves with the chain.";
  return (
    <Panel title="Mirrors">
      <Await of={list} what="the mirrors">
        {() => <p class="muted">{total > 0 ? hint : "Nobody has offered to host a copy."}</p>}
      </Await>
      <ul class="list" hidden={total === 0}>
        {shown.map((mirror) => (
          <Item key={mirror.id} mirror={mirror} />
        ))}
      </ul>
      {more || (total > mirrors.length && <p>{count(total - mirrors.length, "more mirror")} are not listed.</p>)}
    </Panel>
  );
}

function Item({ mirror }: { mirror: Mirror }): JSX.Element {
  const { site } = useSite();
  const { id, url, host, contenthash } = mirror;
  const review = (label: string, approved: boolean): JSX.Element => (
    <ActionButton
      label={label}
      name={`${label} mirror ${id}`}
      look="small"
      title={`${label} mirror ${id}`}
      operation={{ type: "reviewMirror" }}
      run={(options) => reviewMirror({ ...options, site, id, approved })}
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
          title={`Remove mirror ${id}`}
          operation={isMe(host) ? undefined : { type: "removeMirror" }}
          run={(options) => removeMirror({ ...options, site, id })}
        />
      </div>
    </li>
  );
}
