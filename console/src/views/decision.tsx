import { type ReadonlySignal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import {
  approveBuild,
  getBuild,
  promoteBuild,
  type ReviewerVote,
  type Site,
  type SiteStatus,
  withdrawApproval,
  type WriteOptions,
  type WriteResult,
} from "sitemint/core";
import { useSite } from "../chain/load";
import { blocks, storage } from "../chain/node";
import { count, date, span } from "../format";
import { Verdict } from "../review/findings";
import type { Review } from "../review/run";
import { linkTo } from "../routes";
import { Badge, Hash, Note, type Tone } from "../ui";
import { isMe } from "../wallet/session";
import { ActionButton } from "../write/action";
import { Veto } from "./build-parts";

export type Pending = NonNullable<SiteStatus["pending"]>;

const VOTES: Record<ReviewerVote["vote"], [Tone, string]> = {
  approved: ["good", "Approved"],
  awaited: ["plain", "Not yet"],
  withdrawn: ["bad", "Withdrew"],
  ineligible: ["plain", "May not"],
};

interface DecisionProps {
  pending: Pending;
  review: Review;
  /** Whether it links to the findings, on a page that does not show them. */
  isLinked?: boolean;
}

/** The pending build: the time left, the review's verdict, and the buttons. */
export function Decision({ pending, review, isLinked }: DecisionProps): JSX.Element {
  const { site, status } = useSite();
  const { version, promotableAt, publishedAt, contenthash } = pending;
  const now = useNow();
  const left = promotableAt - now;
  const isTimed = !pending.waitsFor.includes("owner");
  const high = review.value?.findingCounts.high;
  const caution = <Caution text={useCaution(contenthash.text, high)} />;
  // An idle local chain makes no block when the delay ends.
  useEffect(() => void (left < 0 && pending.waitsFor.includes("delay") && site.chain.local && blocks.value++), [now]);
  return (
    <section class="panel decision" aria-label="The pending build">
      <div class="row">
        <h2>v{version} waits for review</h2>
        {isTimed && (
          <p class="countdown" role="timer">
            {left > 0 ? `${span(left)} left` : "The delay is over"}
          </p>
        )}
      </div>
      {isTimed && (
        <progress
          aria-label="The review delay"
          max={Math.max(promotableAt - publishedAt, 1)}
          value={now - publishedAt}
        />
      )}
      <Verdict review={review} />
      <p class="muted">{describeNextStep(status, pending, left)}</p>
      {isLinked && <a href={linkTo(site.name, version)}>See the findings and files of v{version}</a>}
      <div class="buttons choices">
        <Veto version={version} />
        <ActionButton
          label="Approve"
          look={high === 0 ? "primary" : undefined}
          title={`Approve v${version}`}
          caution={caution}
          operation={{ type: "approveBuild" }}
          run={(options) => approveBuild({ ...options, site, version, contenthash: contenthash.text })}
        />
        <ActionButton
          label="Promote"
          title={`Promote v${version}`}
          caution={caution}
          operation={{ type: "promote" }}
          run={(options) => promoteReviewed(options, site, pending)}
        />
      </div>
    </section>
  );
}

/** The chain's time in seconds, updated each second. */
function useNow(): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return Math.floor(Date.now() / 1000 + useSite().skew);
}

/** A dialog may open before the review ends, and stay open when another build takes this one's place. */
function useCaution(content: string, high: number | undefined): ReadonlySignal<string | undefined> {
  const caution = useMemo(() => signal<string>(), [content]);
  useLayoutEffect(() => {
    caution.value =
      high === 0
        ? undefined
        : high
          ? `Its review has ${count(high, "high finding")}.`
          : "It has not been reviewed here.";
  }, [caution, high]);
  return caution;
}

function Caution({ text }: { text: ReadonlySignal<string | undefined> }): JSX.Element | null {
  return text.value ? <Note tone="warn">{text.value}</Note> : null;
}

/** Unlike an approval, a promotion names only a version, which a reorganisation can give other content. */
async function promoteReviewed(
  options: WriteOptions,
  site: Site,
  { version, contenthash }: Pending,
): Promise<WriteResult> {
  const { text } = (await getBuild({ site, version })).contenthash;
  if (text === contenthash.text) return promoteBuild({ ...options, site, version, storage });
  throw new Error(`v${version} is now ${text}, which is not what you saw. Close this, and read its review.`);
}

function describeNextStep({ approvalThreshold }: SiteStatus, pending: Pending, left: number): string {
  const { waitsFor, votes, promotableAt } = pending;
  if (waitsFor.includes("operator")) return "Nobody can promote it until the operator allows writes again.";
  if (waitsFor.includes("owner")) return "Only the owner can make it live.";
  const has = votes.filter(({ vote }) => vote === "approved").length;
  const when = left > 0 ? `from ${date(promotableAt)}` : "now";
  if (!waitsFor.includes("approvals")) return `Unless it is vetoed, anyone can make it live ${when}.`;
  return `It has ${count(has, "approval")}, and needs ${approvalThreshold}. Once it has enough, anyone can make it live ${when}.`;
}

export function Votes({ pending }: { pending: Pending }): JSX.Element {
  const { site, status } = useSite();
  const { version, votes } = pending;
  const needed = status.approvalThreshold;
  return (
    <>
      <p class="muted">
        {needed > 0 ? `It needs ${count(needed, "approval")}.` : "The site needs no approvals."}{" "}
        {votes.length === 0 && "It has no Reviewer."}
      </p>
      {votes.length > 0 && (
        <ul class="list">
          {votes.map(({ reviewer, vote }) => (
            <li key={reviewer} class="row">
              <Hash text={reviewer} what="the Reviewer" />
              <span class="buttons">
                <Badge tone={VOTES[vote][0]}>{VOTES[vote][1]}</Badge>
                {isMe(reviewer) && vote === "approved" && (
                  <ActionButton
                    label="Withdraw"
                    look="small"
                    title="Withdraw your approval"
                    run={(options) => withdrawApproval({ ...options, site, version })}
                  />
                )}
              </span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
