import type { JSX } from "preact";
import type { Known } from "../../chain/site";
import { visible } from "../../format";
import { useReview } from "../../review/run";
import { Facts, Hash, Heading, Panel } from "../../ui";
import { Card } from "../card";
import { Decision, type Pending } from "../decision";
import { Restrictions } from "../restrictions";
import { History, Live } from "./builds";
import { Health } from "./health";
import { Mirrors } from "./mirrors";
import { LinkedName } from "./name";
import { Roles } from "./roles";
import { Settings } from "./settings";

export function SiteView({ known }: { known: Known }): JSX.Element {
  const { site, status } = known;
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
      <Restrictions status={status} />
      <div class="columns">
        <div class="stack">
          {pending && <Waits known={known} pending={pending} />}
          <Live known={known} />
          {!burned && <Health known={known} />}
          <History known={known} />
        </div>
        <div class="stack">
          <Roles known={known} />
          <LinkedName known={known} />
          <Mirrors known={known} />
          <Settings known={known} />
          <Panel title="About">
            <Facts
              rows={{
                Description: profile.description && <p class="prose">{visible(profile.description)}</p>,
                Token: `#${site.tokenId}`,
                Contract: <Hash text={site.address} what="the contract" />,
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

function Waits({ known, pending }: { known: Known; pending: Pending }): JSX.Element {
  return <Decision known={known} pending={pending} review={useReview(known.status.live, pending)} isLinked />;
}
