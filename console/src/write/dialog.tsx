import type { ComponentChildren, JSX } from "preact";
import { useContext, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Plan } from "sitemint/core";
import { SiteContext, useLoad } from "../chain/load";
import { ether, visible } from "../format";
import { Facts, Failure, Modal, Note, Waiting } from "../ui";
import { WalletList } from "../wallet/connect";
import { type Session, session } from "../wallet/session";
import { type Action, openAction, useRefusal } from "./action";
import { Effects, Outcome, Progress } from "./progress";
import { backgroundWrites, saysMore, simulate, Write } from "./write";

/** After the words change, Confirm is off for this long, so that a tap that was already on its way does not count. */
const SETTLE_MS = 1000;

const close = (): void => void (openAction.value = undefined);

export function ActionDialog(): JSX.Element | null {
  const action = openAction.value;
  if (!action) return null;
  return (
    <Modal title={action.title} onClose={close}>
      <Steps key={action} action={action} />
    </Modal>
  );
}

function Steps({ action }: { action: Action }): JSX.Element {
  const [account, site, refusal] = [session.value, useContext(SiteContext)?.site, useRefusal(action)];
  const [write, setWrite] = useState<Write>();
  const step = write?.step.value;
  const restart = (): void => setWrite(undefined);
  useLayoutEffect(() => () => write?.close(), [write]);
  // Another account starts again, unless the first one's wallet has been asked.
  useEffect(
    () => void (!write?.hash && (step?.at === "changed" || step?.at === "failed") && restart()),
    [account?.address],
  );

  if (write && step && step.at !== "changed") {
    const isBusy = step.at === "working" || step.at === "asking";
    const next = step.at === "done" && action.next?.(step.result);
    return (
      <>
        {isBusy && <Effects plan={write.plan} />}
        <Progress write={write} retry={restart} />
        {isBusy && (
          <small>If you close this, nothing more is asked of your wallet. What it already has stays open.</small>
        )}
        <Buttons close="Close">
          {/* It keeps Close from moving under the second half of a double tap. */}
          {isBusy && <button disabled>Sending</button>}
          {next && (
            <a class="button primary" href={next.href} onClick={close}>
              {next.text}
            </a>
          )}
        </Buttons>
      </>
    );
  }
  if (!account) {
    return (
      <>
        <p>Choose a wallet. You will see the effect before anything is sent.</p>
        <WalletList />
        <Buttons close="Cancel" />
      </>
    );
  }
  const confirm = (plan: Plan): void =>
    step?.at === "changed" ? step.confirm() : setWrite(new Write(action, account, site, plan));
  return <Preview key={account.address} {...{ action, account, refusal, confirm, restart }} replanned={write?.plan} />;
}

interface PreviewProps {
  action: Action;
  account: Session;
  refusal: string | undefined;
  /** What the write found when it planned again after Confirm, if that said more. */
  replanned: Plan | undefined;
  confirm(plan: Plan): void;
  restart(): void;
}

/** The effect of an action, simulated again at each block. */
function Preview({ action, account, refusal, replanned, confirm, restart }: PreviewProps): JSX.Element {
  const loaded = useContext(SiteContext);
  const { value: trial, problem, retry } = useLoad(() => simulate(action, account), []);
  const changes = useChangeCount(trial);
  useEffect(() => void (changes > 0 && restart()), [changes]);
  const [hasChanged, hasFailed] = [useRef(false), useRef(false)];
  hasFailed.current ||= problem !== undefined;
  hasChanged.current ||= changes > 0 || replanned !== undefined;

  const plan = replanned ?? trial;
  if (!problem && plan && (replanned || trial?.outcome !== "unchanged")) {
    const cost = trial?.outcome === "dry-run" ? Number(ether(trial.cost)) : undefined;
    const fee = cost?.toLocaleString("en", { maximumSignificantDigits: 2 });
    const offer = loaded && action.offer?.(plan, loaded.status);
    const unanswered = backgroundWrites.value.find(({ step }) => step.value.at === "asking");
    return (
      <>
        {hasChanged.current && (
          <Note tone="warn" role="alert">
            The effect has changed since you read it. Read it again.
          </Note>
        )}
        <Effects plan={plan} />
        {offer && (
          <button class="danger" onClick={() => (openAction.value = offer)}>
            {offer.label}
          </button>
        )}
        {action.caution}
        {unanswered && (
          <Note tone="warn">
            Your wallet has not answered an earlier request: {unanswered.action.title}. If it still shows that one,
            decline it.
          </Note>
        )}
        <Facts rows={{ From: <code>{visible(account.address)}</code>, "Network fee": fee && `About ${fee} ETH` }} />
        {"propose" in account && <p>This only prepares it for the Safe. Its owners must still sign.</p>}
        <Buttons close="Cancel">
          <Confirm
            key={changes}
            action={action}
            isDelayed={hasChanged.current || hasFailed.current}
            onClick={() => confirm(plan)}
          />
        </Buttons>
      </>
    );
  }
  return (
    <>
      {problem && <Failure problem={refusal ? { message: refusal } : problem} retry={refusal ? undefined : retry} />}
      {problem && refusal && <WalletList />}
      {!problem && (trial ? <Outcome result={trial} site={loaded?.site} /> : <Waiting>Simulating…</Waiting>)}
      <Buttons close="Close" />
    </>
  );
}

/** How often a plan has said more than the one before it. */
function useChangeCount(plan: Plan | undefined): number {
  const seen = useRef({ plan, count: 0 }).current;
  if (plan && seen.plan && saysMore(plan, seen.plan)) seen.count++;
  seen.plan = plan ?? seen.plan;
  return seen.count;
}

function Confirm({ action, isDelayed, onClick }: { action: Action; isDelayed: boolean; onClick(): void }): JSX.Element {
  const [isOff, setOff] = useState(isDelayed);
  useEffect(() => void setTimeout(() => setOff(false), SETTLE_MS), []);
  return (
    <button class={action.isDangerous ? "danger" : "primary"} disabled={isOff} onClick={onClick}>
      Confirm
    </button>
  );
}

function Buttons(props: { close: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="buttons end">
      <button onClick={close}>{props.close}</button>
      {props.children}
    </div>
  );
}
