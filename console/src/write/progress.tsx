// What a write says once it is confirmed: in its dialog, or on the page after that is closed.
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { getStatus, type Plan, type Site, type WriteResult } from "sitemint/core";
import { useLoad } from "../chain/load";
import { collection } from "../chain/node";
import { visible } from "../format";
import { linkTo } from "../routes";
import { Facts, Failure, Hash, Note, Panel, Waiting } from "../ui";
import { openAction } from "./action";
import { backgroundWrites, simulate, type Write } from "./write";

export function BackgroundWrites(): JSX.Element {
  // They head the page, which may have been scrolled to the button.
  const newest = backgroundWrites.value.at(-1);
  useEffect(() => newest && scrollTo(0, 0), [newest]);
  return (
    <>
      {backgroundWrites.value.map((write) => {
        const title = `${write.action.title}${write.site ? `: ${write.site.name}` : ""}`;
        const dismiss = (
          <button class="small" onClick={() => write.dismiss()}>
            Dismiss
          </button>
        );
        return (
          <Panel key={write} title={title} aside={dismiss}>
            <Progress write={write} />
          </Panel>
        );
      })}
    </>
  );
}

export function Progress({ write, retry }: { write: Write; retry?(): void }): JSX.Element {
  const [step, wallet] = [write.step.value, visible(write.account.name)];
  const sent = step.at === "done" && step.result.outcome === "sent" ? step.result.transactions : undefined;
  const hashes = sent?.map(({ hash }) => hash) ?? (write.hash ? [write.hash] : []);
  const transactions = hashes.map((hash) => <Hash key={hash} text={hash} what="the transaction" />);
  return (
    <>
      {step.at === "working" && <Waiting>{visible(step.message)}…</Waiting>}
      {step.at === "asking" && (
        <Waiting>
          {step.sends
            ? `${wallet} has not answered yet. Confirm or decline the transaction there.`
            : `Waiting for ${wallet}…`}
        </Waiting>
      )}
      {step.at === "done" && <Outcome result={step.result} site={write.site} />}
      {step.at === "proposed" && <Proposed write={write} result={step.result} safeHash={step.safeHash} />}
      {step.at === "failed" && <Failure problem={step.problem} retry={retry} />}
      {hashes.length > 0 && <Facts rows={{ Transaction: transactions }} />}
    </>
  );
}

interface OutcomeProps {
  result: WriteResult;
  site: Site | undefined;
  /** The title of a result that changed nothing. */
  unchanged?: string;
}

/** How a write ended, and what is live and pending now. It is green only while the chain shows it, with no surprise. */
export function Outcome({ result, site, unchanged = "Nothing to do." }: OutcomeProps): JSX.Element {
  const { value, problem } = useLoad(async () => {
    const isUndone = await wasUndone(result);
    return { isUndone, status: site && (await getStatus({ site })) };
  }, [site]);
  const { after, outcome, warnings, summary } = result;
  const state = value?.status ?? after;
  const hasMoved = after && state?.live?.version !== after.live?.version;
  const isClean = outcome === "sent" && warnings.length === 0 && !hasMoved;
  const title = hasMoved ? "Done, but the live build has changed since." : isClean ? "Done." : "Done, with a warning.";
  return (
    <>
      {value?.isUndone ? (
        <Note tone="bad" role="alert">
          <strong>Not done.</strong> The node no longer shows it as done, so the chain may have undone its block. It may
          be mined again.
        </Note>
      ) : (
        <Note tone={outcome !== "sent" ? "plain" : isClean ? "good" : "warn"} role="status">
          <strong>{outcome === "sent" ? title : unchanged}</strong> {visible(summary)}
        </Note>
      )}
      {!value?.isUndone && <Warnings plan={result} />}
      {site && state && <SiteNow site={site} state={state} />}
      {site && !state && !problem && <Waiting>Reading what is live…</Waiting>}
      {problem && <Note tone="warn">What is live now could not be read. {visible(problem.message)}</Note>}
    </>
  );
}

async function wasUndone(result: WriteResult): Promise<boolean> {
  const hash = result.outcome === "sent" && result.transactions.at(-1)?.hash;
  if (!hash) return false;
  const receipt = await collection.peek()?.chain.provider.send("eth_getTransactionReceipt", [hash]);
  return Number(receipt?.status) !== 1;
}

type SiteNowProps = { site: Site; state: NonNullable<WriteResult["after"]> & { blocked?: boolean; burned?: boolean } };

function SiteNow({ site, state: { live, pending, blocked, burned } }: SiteNowProps): JSX.Element {
  const link = (version: number): JSX.Element => (
    <a href={linkTo(site.name, version)} onClick={() => (openAction.value = undefined)}>
      v{version}
    </a>
  );
  const offline =
    blocked || burned ? `The site is ${burned ? "burned" : "blocked"}.` : "Roll back, or publish a build.";
  const isServed = live && !blocked && !burned;
  return (
    <Note tone={isServed && !pending ? "plain" : "warn"} role="status">
      <p>{isServed ? <>Visitors now get {link(live.version)}.</> : `Visitors now get nothing. ${offline}`}</p>
      <p>
        {pending ? <>{link(pending.version)} is pending. Unless it should go live, veto it.</> : "Nothing is pending."}
      </p>
    </Note>
  );
}

/** Only the chain can say that a Safe has executed it: the same call then has nothing left to do. */
function Proposed({ write, result, safeHash }: { write: Write; result: WriteResult; safeHash?: string }): JSX.Element {
  const { value: again, problem } = useLoad(() => simulate(write.action, write.account), []);
  if (again?.outcome === "unchanged" && !problem) {
    return <Outcome result={again} site={write.site} unchanged="It has taken effect." />;
  }
  return (
    <>
      <Note tone="warn" role="status">
        <strong>{safeHash ? "Proposed" : "Saved as a file"}, and not yet done.</strong>{" "}
        {!safeHash && "Load it into the Transaction Builder of the Safe’s app. "}
        The Safe’s owners must still sign it and execute it.
      </Note>
      {problem && (
        <Note tone="warn">
          The same call no longer passes its simulation, so look at it in the Safe’s app. {visible(problem.message)}
        </Note>
      )}
      <Effects plan={result} />
      <Facts rows={{ "Safe transaction": safeHash && <Hash text={safeHash} what="the Safe transaction" /> }} />
    </>
  );
}

export function Effects({ plan }: { plan: Plan }): JSX.Element {
  return (
    <>
      <div class="effects" role="status">
        <strong>{withHashes(plan.summary)}</strong>
        {plan.effects.length > 0 && (
          <ul>
            {plan.effects.map((effect) => (
              <li key={effect}>{withHashes(effect)}</li>
            ))}
          </ul>
        )}
      </div>
      <Warnings plan={plan} />
    </>
  );
}

function withHashes(sentence: string): ComponentChildren {
  return visible(sentence)
    .split(/(0x[0-9a-fA-F]{40,}|ipfs:\/\/\w+)/)
    .map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

function Warnings({ plan }: { plan: Plan }): JSX.Element {
  return (
    <>
      {plan.warnings.map(({ message }) => (
        <Note key={message} tone="warn">
          {withHashes(message)}
        </Note>
      ))}
    </>
  );
}
