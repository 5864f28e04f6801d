import type { JSX } from "preact";
import { type Build, checkCopies, type SiteFinding } from "sitemint/core";
import { SELDOM, useLoad, useSite } from "../../chain/load";
import { copiesOf } from "../../chain/node";
import { visible } from "../../format";
import { Await, Note, Panel } from "../../ui";

export function Health(): JSX.Element {
  const { live, pending, findings: onChain } = useSite().status;
  const builds = [live, pending].filter((build) => build !== undefined);
  const stored = useLoad(() => Promise.all(builds.map(checkStorage)), [live?.version, pending?.version], SELDOM);
  const findings = [...(stored.value?.flat() ?? []), ...onChain];
  return (
    <Panel title="Health">
      {findings.map(({ title, message }) => (
        <Note key={title + message} tone="warn">
          <strong>{title}.</strong> {visible(message)}
        </Note>
      ))}
      <Await of={stored} what="the storage">
        {() => findings.length === 0 && !stored.problem && <Note tone="good">Nothing needs doing.</Note>}
      </Await>
    </Panel>
  );
}

async function checkStorage({ version, contenthash: { cid } }: Build): Promise<SiteFinding[]> {
  return checkCopies({ version, copies: cid ? await copiesOf(cid) : [] });
}
