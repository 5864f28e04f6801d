import type { JSX } from "preact";
import { type Build, getPublication, rollback, vetoBuild } from "sitemint/core";
import { useIsOffline, useLoad, useSite } from "../chain/load";
import { storage } from "../chain/node";
import { capitalized, date } from "../format";
import { Verdict } from "../review/findings";
import { usePrevious, useReview } from "../review/run";
import { Badge, Facts, Failure, Hash, Note, Waiting } from "../ui";
import { ActionButton } from "../write/action";

const TONES = { pending: "warn", released: "plain", lapsed: "plain", revoked: "bad" } as const;

export function BuildBadge({ build: { live, status } }: { build: Build }): JSX.Element {
  if (useIsOffline() && live) return <Badge tone="bad">Offline</Badge>;
  return <Badge tone={live ? "good" : TONES[status]}>{live ? "Live" : capitalized(status)}</Badge>;
}

export function BuildFacts({ build }: { build: Build }): JSX.Element {
  const { site } = useSite();
  const { version, contenthash, commit, repository, publishedAt, verified } = build;
  const { value, problem } = useLoad(
    async () => ({ ...(await getPublication({ site, version })) }),
    [version, publishedAt],
    Infinity,
  );
  const isMinted = value?.publisher === site.collection.router;
  const unknown = value || problem ? "Unknown: the node gave no log of it" : "Reading…";
  return (
    <Facts
      rows={{
        Published: date(publishedAt),
        Publisher: isMinted ? (
          "Whoever minted the site"
        ) : value?.publisher ? (
          <Hash text={value.publisher} what="the publisher" />
        ) : (
          unknown
        ),
        Content: <Hash text={contenthash.text} what="the content’s hash" />,
        Commit: commit ? <Hash text={commit} what="the commit" /> : "None recorded",
        Repository: repository && <Hash text={repository} what="the repository" />,
        Rebuild:
          commit &&
          (verified ? "A Verifier rebuilt it from that commit" : "Not attested: the commit is the publisher’s claim"),
      }}
    />
  );
}

export function RollBack({ build, isSmall }: { build: Build; isSmall?: boolean }): JSX.Element {
  const { version } = build;
  const { site } = useSite();
  return (
    <ActionButton
      label="Roll back"
      name={isSmall ? `Roll back to v${version}` : undefined}
      look={isSmall ? "small" : undefined}
      title={`Roll back to v${version}`}
      operation={{ type: "rollback" }}
      caution={<ComesBack build={build} />}
      run={(options) => rollback({ ...options, site, version, storage })}
    />
  );
}

export function Veto({ version }: { version: number }): JSX.Element {
  const { site } = useSite();
  return (
    <ActionButton
      label="Veto"
      look="danger"
      title={`Veto v${version}`}
      isDangerous
      operation={{ type: "veto" }}
      caution={<VetoCaution version={version} />}
      run={(options) => vetoBuild({ ...options, site, version, storage })}
    />
  );
}

/** The build may go live while the dialog is open, and its veto then brings another back. */
function VetoCaution({ version }: { version: number }): JSX.Element | null {
  const { live } = useSite().status;
  return live?.version === version ? <Fallback live={live} /> : null;
}

function Fallback({ live }: { live: Build }): JSX.Element | null {
  const { value, problem, retry } = usePrevious(live);
  if (value) return value.build ? <ComesBack build={value.build} /> : null;
  return problem ? <Failure problem={problem} retry={retry} /> : <Waiting>Finding the build that comes back…</Waiting>;
}

/** The review of a build that a veto or a rollback would make live again. */
function ComesBack({ build }: { build: Build }): JSX.Element {
  return (
    <>
      <h3>What v{build.version} changed when it was released</h3>
      <Verdict review={useReview(build)} />
    </>
  );
}

/** What overrides the state of every build, and so heads each page of a site. */
export function Restrictions(): JSX.Element {
  const { burned, blocked, paused } = useSite().status;
  return (
    <>
      {burned && (
        <Note tone="bad">This site is burned. Its name resolves to nothing, and only its history remains.</Note>
      )}
      {blocked && <Note tone="bad">The operator has blocked this site, so its name resolves to nothing.</Note>}
      {paused && <Note tone="warn">The operator has paused publishing. Vetoes and rollbacks still work.</Note>}
    </>
  );
}
