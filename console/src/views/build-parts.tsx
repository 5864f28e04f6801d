import type { JSX } from "preact";
import { type Build, getPublication, rollback, vetoBuild } from "sitemint/core";
import { useLoad } from "../chain/load";
import type { Known } from "../chain/site";
import { capitalized, date } from "../format";
import { Badge, Facts, Hash } from "../ui";
import { ActionButton } from "../write/action";
import { ownerOr, whyNotRollBack } from "../write/rights";

type BuildProps = { known: Known; build: Build };

const TONES = { pending: "warn", released: "plain", lapsed: "plain", revoked: "bad" } as const;

export function BuildBadge({ build: { live, status } }: { build: Build }): JSX.Element {
  return <Badge tone={live ? "good" : TONES[status]}>{live ? "Live" : capitalized(status)}</Badge>;
}

export function BuildFacts({ known: { site }, build }: BuildProps): JSX.Element {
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

export function RollBack({
  known: { site, status },
  build: { version },
  isSmall,
}: BuildProps & { isSmall?: boolean }): JSX.Element {
  return (
    <ActionButton
      label="Roll back"
      name={isSmall ? `Roll back to v${version}` : undefined}
      look={isSmall ? "small" : undefined}
      action={{
        title: `Roll back to v${version}`,
        whyNot: () => whyNotRollBack(status),
        run: (options) => rollback({ ...options, site, version }),
      }}
    />
  );
}

export function Veto({ known: { site, status }, build: { version } }: BuildProps): JSX.Element {
  return (
    <ActionButton
      label="Veto"
      look="danger"
      action={{
        title: `Veto v${version}`,
        isDangerous: true,
        whyNot: () => ownerOr(status, "guardian"),
        run: (options) => vetoBuild({ ...options, site, version }),
      }}
    />
  );
}
