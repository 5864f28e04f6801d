import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  getHistory,
  parseContenthash,
  publish,
  type Site,
  type SiteStatus,
  type WriteOptions,
  type WriteResult,
} from "sitemint/core";
import { useLoad, useSite } from "../../chain/load";
import { copiesOf, settings, storage } from "../../chain/node";
import { count, date, visible } from "../../format";
import { linkTo } from "../../routes";
import { Await, Facts, Fold, Hash, Pager, Panel } from "../../ui";
import { ActionForm, Field } from "../../write/action";
import { BuildBadge, BuildFacts, RollBack } from "../build-parts";

const PAGE = 10;

export function Live(): JSX.Element {
  const { site, status } = useSite();
  const { live, burned, blocked } = status;
  const url = visitUrl(status);
  return (
    <Panel
      title={live ? `v${live.version} is ${burned || blocked ? "offline" : "live"}` : "Nothing is live"}
      aside={live && <a href={linkTo(site.name, live.version)}>See its files</a>}
    >
      <Facts
        rows={{
          Visit: url && !burned && <Hash text={url} what="the site’s address" />,
          Contract: <Hash text={site.address} what="the contract" />,
        }}
      />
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
          toAction={({ field }) => ({
            run: (options) => publishStored(options, site, field("cid"), field("commit")),
            caution: (
              <Facts
                rows={{ Commit: field("commit") ? <code>{visible(field("commit"))}</code> : "None is recorded" }}
              />
            ),
          })}
        >
          <Field name="cid" label="CID" hint="Run “sitemint pin dist” to store a folder and get its CID." />
          <Field name="commit" label="Commit" initial="" hint="Optional. All 40 digits." />
        </ActionForm>
      </Fold>
    </Panel>
  );
}

/** eth.limo resolves mainnet's names only, and serves a name of your own more reliably than a subname. */
function visitUrl({ name, link, chainId }: SiteStatus): string | undefined {
  const template = settings.siteUrl ?? (chainId === 1 ? "https://<name>.limo" : undefined);
  const shown = link?.inSync && link.name.endsWith(".eth") ? link.name : name;
  return template?.replace("<name>", () => shown);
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
  const [wanted, setPage] = useState(0);
  // A reorganisation can shorten the history.
  const page = Math.min(wanted, Math.max(Math.ceil(status.buildCount / PAGE) - 1, 0));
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
                  {build.status === "released" && !build.live && !status.burned && <RollBack build={build} isSmall />}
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
