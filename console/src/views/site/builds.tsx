import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { getHistory, parseContenthash, publish, type Site, type WriteOptions, type WriteResult } from "sitemint/core";
import { useLoad, useSite } from "../../chain/load";
import { copiesOf, storage } from "../../chain/node";
import { count, date } from "../../format";
import { linkTo } from "../../routes";
import { Await, Fold, Pager, Panel } from "../../ui";
import { ActionForm, Field } from "../../write/action";
import { BuildBadge, BuildFacts, RollBack } from "../build-parts";

const PAGE = 10;

export function Live(): JSX.Element {
  const { site, status } = useSite();
  const { live, burned, blocked } = status;
  return (
    <Panel
      title={live ? `v${live.version} is ${burned || blocked ? "offline" : "live"}` : "Nothing is live"}
      aside={live && <a href={linkTo(site.name, live.version)}>See its files</a>}
    >
      {live ? (
        <BuildFacts build={live} />
      ) : (
        <p class="muted">The name resolves to nothing until a build is released.</p>
      )}
      <Fold summary="Publish a build">
        <ActionForm
          label="Publish"
          title="Publish a build"
          operation={{ type: "publish" }}
          run={(options, field) => publishStored(options, site, field("cid"), field("commit"))}
        >
          <Field name="cid" label="CID" hint="Run “sitemint pin dist” to store a folder and get its CID." />
          <Field name="commit" label="Commit" initial="" hint="Optional. All 40 digits." />
        </ActionForm>
      </Fold>
    </Panel>
  );
}

async function publishStored(options: WriteOptions, site: Site, source: string, commit: string): Promise<WriteResult> {
  const { cid } = parseContenthash(source);
  // A server also gives blocks from its own disk, which no visitor can reach.
  if (cid && !(await copiesOf(cid)).some(({ state }) => state === "held")) {
    throw new Error(`No storage that this console knows has ${cid}. Store it with “sitemint pin” first.`);
  }
  return publish({ ...options, site, source, commit, storage });
}

export function History(): JSX.Element {
  const { site, status } = useSite();
  const [page, setPage] = useState(0);
  const before = page === 0 ? undefined : status.buildCount + 1 - page * PAGE;
  const history = useLoad(() => getHistory({ site, before, limit: PAGE }), [before]);
  return (
    <Panel title="History" aside={<small>{count(status.buildCount, "build")}</small>}>
      <Await of={history} what="the history">
        {({ builds }) =>
          builds.length === 0 ? (
            <p class="muted">Nothing has been published yet.</p>
          ) : (
            <ul class="list history">
              {builds.map((build) => (
                <li key={build.version}>
                  <a href={linkTo(site.name, build.version)}>v{build.version}</a>
                  <BuildBadge build={build} />
                  <small>
                    {date(build.publishedAt)} <code>{build.commit.slice(0, 7)}</code>
                  </small>
                  {build.status === "released" && !build.live && <RollBack version={build.version} isSmall />}
                </li>
              ))}
            </ul>
          )
        }
      </Await>
      <Pager what="history" page={page} hasNext={(page + 1) * PAGE < status.buildCount} go={setPage} />
    </Panel>
  );
}
