import type { JSX } from "preact";
import { type Build, getPublication, rollback, vetoBuild } from "sitemint/core";
import { useLoad, useSite } from "../chain/load";
import { capitalized, date } from "../format";
import { Badge, Facts, Hash, Note } from "../ui";
import { ActionButton } from "../write/action";

const TONES = { pending: "warn", released: "plain", lapsed: "plain", revoked: "bad" } as const;

export function BuildBadge({ build: { live, status } }: { build: Build }): JSX.Element {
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

export function RollBack({ version, isSmall }: { version: number; isSmall?: boolean }): JSX.Element {
  const { site } = useSite();
  return (
    <ActionButton
      label="Roll back"
      name={isSmall ? `Roll back to v${version}` : undefined}
      look={isSmall ? "small" : undefined}
      title={`Roll back to v${version}`}
      operation={{ type: "rollback" }}
      run={(options) => rollback({ ...options, site, version })}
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
      run={(options) => vetoBuild({ ...options, site, version })}
    />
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
