import type { JSX } from "preact";
import { type Build, getBuild } from "sitemint/core";
import { useIsOffline, useLoad, useSite } from "../chain/load";
import { Files } from "../review/files";
import { Findings, Verdict } from "../review/findings";
import { useDiff, useReview } from "../review/run";
import { linkTo } from "../routes";
import { Await, Heading, Note, Panel } from "../ui";
import { BuildBadge, BuildFacts, Restrictions, RollBack, Veto } from "./build-parts";
import { Decision, Votes } from "./decision";

const STATES = {
  live: "A veto bars it for good, and brings back an earlier release. If there is none, the site goes offline.",
  pending: "It waits for review.",
  released: "It was live once. A rollback makes it live again.",
  lapsed: "It lapsed before it was released, and can never go live.",
  revoked: "It was vetoed or revoked, and can never go live.",
};

export function BuildView({ version }: { version: number }): JSX.Element {
  const { site, status } = useSite();
  const { pending } = status;
  const build = useLoad(() => getBuild({ site, version }), [version]);
  return (
    <>
      <div class="title">
        <nav class="crumbs" aria-label="Breadcrumbs">
          <a href="#/">Sites</a> / <a href={linkTo(site.name)}>{site.name}</a>
        </nav>
        <Heading text={`v${version} of ${site.name}`}>
          v{version} of {site.name} {build.value && <BuildBadge build={build.value} />}
        </Heading>
      </div>
      <Restrictions />
      {pending && pending.version !== version && (
        <Note tone="warn">
          Another build waits for review: <a href={linkTo(site.name, pending.version)}>v{pending.version}</a>.
        </Note>
      )}
      <Await of={build} what="the build">
        {(found) => <Body stored={found} />}
      </Await>
    </>
  );
}

function Body({ stored }: { stored: Build }): JSX.Element {
  const [{ status }, isOffline] = [useSite(), useIsOffline()];
  const { live, approvalSupport } = status;
  const pending = status.pending?.version === stored.version ? status.pending : undefined;
  // The two are read apart, and a reorganisation can give a version other content. The buttons act on the status's.
  const build = pending ?? stored;
  const review = useReview(build);
  const { base, isGuess } = review;
  const which = pending ? (isOffline ? "the last release" : "which is live") : isGuess ? "a guess" : "live before it";
  const against = base ? `Compared with v${base.version}, ${which}` : "All of it counts as new";
  const canRollBack = build.status === "released" && !build.live;
  return (
    <div class="columns">
      <div class="stack">
        {pending ? (
          <Decision pending={pending} review={review} />
        ) : (
          <Panel title={build.live ? `This build is ${isOffline ? "offline" : "live"}` : "This build is not live"}>
            <p class="muted">{STATES[build.live ? "live" : build.status]}</p>
            <Verdict review={review} />
            {build.status === "released" && !status.burned && (
              <div class="buttons choices">
                {canRollBack && <RollBack build={build} />}
                <Veto version={build.version} />
              </div>
            )}
          </Panel>
        )}
        {review.value && (
          <>
            <Panel title={pending ? "Findings" : `What v${build.version} changed`} aside={<small>{against}</small>}>
              <Findings diff={review.value} />
            </Panel>
            <Panel title="Files" aside={<small>Every block was checked against its hash</small>}>
              <Files diff={review.value} />
            </Panel>
          </>
        )}
        {canRollBack && live && live.version !== build.version && <GoingBack build={build} live={live} />}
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

/** Always from the older build to the newer. The other way round, a true address would be called the forgery. */
function GoingBack({ build, live }: { build: Build; live: Build }): JSX.Element {
  const [older, newer] = build.version < live.version ? [build, live] : [live, build];
  const diff = useDiff(older, newer);
  return (
    <Panel
      title={`What going back would ${older === build ? "undo" : "bring in"}`}
      aside={
        <small>
          The changes from v{older.version} to v{newer.version}
        </small>
      }
    >
      <Await of={diff} what={`v${live.version}`}>
        {(value) => (
          <>
            <Findings diff={value} />
            <Files diff={value} />
          </>
        )}
      </Await>
    </Panel>
  );
}
