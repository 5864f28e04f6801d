import type { JSX } from "preact";
import { type Build, getBuild, getHistory, getLiveBuild, type Site } from "sitemint/core";
import { useLoad, useSite } from "../chain/load";
import { Files } from "../review/files";
import { Findings, Verdict } from "../review/findings";
import { useReview } from "../review/run";
import { linkTo } from "../routes";
import { Await, Heading, Note, Panel } from "../ui";
import { BuildBadge, BuildFacts, Restrictions, RollBack, Veto } from "./build-parts";
import { Decision, Votes } from "./decision";

interface Pair {
  build: Build;
  /** What it is compared with: the live build, or for that one the release before it. */
  base: Build | undefined;
}

const STATES = {
  live: "A veto bars it for good, and brings back an earlier release. If there is none, the site goes offline.",
  pending: "It waits for review.",
  released: "It was live once. A rollback makes it live again.",
  lapsed: "It lapsed before it was released, and can never go live.",
  revoked: "It was vetoed or revoked, and can never go live.",
};

async function readPair(site: Site, version: number): Promise<Pair> {
  const [build, live] = await Promise.all([getBuild({ site, version }), getLiveBuild({ site })]);
  // The two may be of different blocks, and a build that is compared with itself would show no findings.
  if (!build.live && live?.version !== version) return { build, base: live };
  const { builds } = await getHistory({ site, before: version, limit: 100 });
  return { build, base: builds.find(({ status }) => status === "released") };
}

export function BuildView({ version }: { version: number }): JSX.Element {
  const { site, status } = useSite();
  const { pending } = status;
  const pair = useLoad(() => readPair(site, version), [version]);
  return (
    <>
      <div class="title">
        <nav class="crumbs" aria-label="Breadcrumbs">
          <a href="#/">Sites</a> / <a href={linkTo(site.name)}>{site.name}</a>
        </nav>
        <Heading text={`v${version} of ${site.name}`}>
          v{version} of {site.name} {pair.value && <BuildBadge build={pair.value.build} />}
        </Heading>
      </div>
      <Restrictions />
      {pending && pending.version !== version && (
        <Note tone="warn">
          Another build waits for review: <a href={linkTo(site.name, pending.version)}>v{pending.version}</a>.
        </Note>
      )}
      <Await of={pair} what="the build">
        {(found) => <Body pair={found} />}
      </Await>
    </>
  );
}

function Body({ pair }: { pair: Pair }): JSX.Element {
  const { pending: waiting, approvalSupport } = useSite().status;
  const pending = waiting?.version === pair.build.version ? waiting : undefined;
  // The two are read apart, and a reorganisation can give a version other content. The buttons act on the status's.
  const build = pending ?? pair.build;
  const review = useReview(pair.base, build);
  const { base } = review;
  const against = base
    ? `Compared with v${base.version}${base.live ? ", which is live" : ""}`
    : "All of it counts as new";
  return (
    <div class="columns">
      <div class="stack">
        {pending ? (
          <Decision pending={pending} review={review} />
        ) : (
          <Panel title={build.live ? "This build is live" : "This build is not live"}>
            <p class="muted">{STATES[build.live ? "live" : build.status]}</p>
            <Verdict review={review} />
            {build.status === "released" && (
              <div class="buttons choices">
                {!build.live && <RollBack version={build.version} />}
                <Veto version={build.version} />
              </div>
            )}
          </Panel>
        )}
        {review.value && (
          <>
            <Panel title="Findings" aside={<small>{against}</small>}>
              <Findings diff={review.value} />
            </Panel>
            <Panel title="Files" aside={<small>Every block was checked against its hash</small>}>
              <Files diff={review.value} />
            </Panel>
          </>
        )}
      </div>
      <div class="stack">
        <Panel title="The build">
          <BuildFacts build={build} />
        </Panel>
        {pending && approvalSupport === "available" && (
          <Panel title="Approvals">
            <Votes pending={pending} />
          </Panel>
        )}
      </div>
    </div>
  );
}
