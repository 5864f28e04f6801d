import type { JSX } from "preact";
import { useSite } from "../../chain/load";
import { visible } from "../../format";
import { useReview } from "../../review/run";
import { Facts, Hash, Heading, Panel } from "../../ui";
import { Restrictions } from "../build-parts";
import { Decision, type Pending } from "../decision";
import { Card } from "../sites";
import { History, Live } from "./builds";
import { Health } from "./health";
import { Mirrors } from "./mirrors";
import { Roles } from "./roles";
import { LinkedName, Settings } from "./settings";

export function SiteView(): JSX.Element {
  const { site, status } = useSite();
  const { profile, pending, burned, blocked } = status;
  const revision = JSON.stringify([profile, status.live, status.link, blocked]);
  return (
    <>
      <div class="profile">
        <Card collection={site.collection} tokenId={site.tokenId} label={site.label} revision={revision} />
        <div class="title">
          <nav class="crumbs" aria-label="Breadcrumbs">
            <a href="#/">Sites</a>
          </nav>
          <Heading text={site.name} />
          {profile.name && profile.name !== site.label && <strong class="brief">{visible(profile.name)}</strong>}
          {profile.description && <p class="brief muted">{visible(profile.description)}</p>}
        </div>
      </div>
      <Restrictions />
      <div class="columns">
        <div class="stack">
          {pending && <PendingBuild pending={pending} />}
          <Live />
          {!burned && <Health />}
          <History />
        </div>
        <div class="stack">
          <Roles />
          <LinkedName />
          <Mirrors />
          <Settings />
          <Panel title="About">
            <Facts
              rows={{
                Description: profile.description && <p class="prose">{visible(profile.description)}</p>,
                Token: `#${site.tokenId}`,
                Website: profile.externalURL && <Hash text={profile.externalURL} what="the website" />,
                Repository: profile.repository && <Hash text={profile.repository} what="the repository" />,
              }}
            />
          </Panel>
        </div>
      </div>
    </>
  );
}

function PendingBuild({ pending }: { pending: Pending }): JSX.Element {
  return <Decision pending={pending} review={useReview(pending)} isLinked />;
}
