import type { ComponentChildren, JSX } from "preact";
import type { Plan } from "sitemint/core";
import { ether, visible } from "../format";
import { Facts, Failure, Hash, Modal, Note, Waiting } from "../ui";
import { WalletList } from "../wallet/connect";
import { session } from "../wallet/session";
import { type Action, openAction, useRefusal } from "./action";
import { type Step, useSteps } from "./steps";

const close = (): void => void (openAction.value = undefined);

export function ActionDialog(): JSX.Element | null {
  const action = openAction.value;
  if (!action) return null;
  return (
    <Modal title={action.title} onClose={close}>
      <Steps action={action} />
    </Modal>
  );
}

function Steps({ action }: { action: Action }): JSX.Element {
  const step = useSteps(action, session.value);
  const refusal = useRefusal(action);
  const reason = (step.at === "connecting" || (step.at === "failed" && !step.hash)) && refusal;
  const next = step.at === "done" && action.next?.(step.result);
  return (
    <>
      {reason && <Failure problem={{ message: reason }} />}
      {step.at === "connecting" && !reason && (
        <>
          <p>Choose a wallet. You will see the effect before anything is sent.</p>
          <WalletList />
        </>
      )}
      {step.at === "simulating" && <Waiting>Simulating…</Waiting>}
      {step.at === "ready" && <Ready step={step} action={action} />}
      {step.at === "sending" && (
        <>
          <Effects plan={step.plan} />
          <Waiting>{visible(step.message)}…</Waiting>
          <small>Closing this does not cancel what your wallet was asked, and stops any step after it.</small>
        </>
      )}
      {step.at === "done" && <Done step={step} />}
      {step.at === "failed" && (reason ? <WalletList /> : <Failure problem={step.problem} retry={step.retry} />)}
      {"hash" in step && step.hash && (
        <Facts rows={{ Transaction: <Hash text={step.hash} what="the transaction" /> }} />
      )}
      <div class="buttons end">
        <button onClick={close}>{step.at === "connecting" || step.at === "ready" ? "Cancel" : "Close"}</button>
        {step.at === "ready" && (
          <button class={action.isDangerous ? "danger" : "primary"} onClick={step.confirm}>
            Confirm
          </button>
        )}
        {/* It keeps Close from moving under the second half of a double tap. */}
        {step.at === "sending" && <button disabled>Sending</button>}
        {next && (
          <a class="button primary" href={next.href} onClick={close}>
            {next.text}
          </a>
        )}
      </div>
    </>
  );
}

function Ready({ step, action }: { step: Step & { at: "ready" }; action: Action }): JSX.Element {
  const [{ account }, caution] = [step, action.caution?.value];
  const fee = step.cost && Number(ether(step.cost)).toLocaleString("en", { maximumSignificantDigits: 2 });
  return (
    <>
      {step.hasChanged && (
        <Note tone="warn" role="alert">
          The effect has changed since you read it. Read it again.
        </Note>
      )}
      <Effects plan={step.plan} />
      {caution && <Note tone="warn">{caution}</Note>}
      <Facts rows={{ From: <code>{visible(account.address)}</code>, "Network fee": fee && `About ${fee} ETH` }} />
      {"propose" in account && <p>This only proposes it. The Safe’s owners must still sign.</p>}
    </>
  );
}

function Done({ step: { result, safeHash } }: { step: Step & { at: "done" } }): JSX.Element {
  const hashes = result.outcome === "sent" ? result.transactions.map(({ hash }) => hash) : [];
  const title = safeHash ? "Proposed, and not yet done." : result.outcome === "sent" ? "Done." : "Nothing to do.";
  return (
    <>
      <Note tone={safeHash ? "warn" : "good"} role="status">
        <strong>{title}</strong>{" "}
        {safeHash ? "The Safe’s owners must still sign it and execute it." : visible(result.summary)}
      </Note>
      <Warnings plan={result} />
      <Facts
        rows={{
          "Safe transaction": safeHash && <Hash text={safeHash} what="the Safe transaction" />,
          Transaction:
            hashes.length > 0 && hashes.map((hash) => <Hash key={hash} text={hash} what="the transaction" />),
        }}
      />
    </>
  );
}

function Effects({ plan }: { plan: Plan }): JSX.Element {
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
          {visible(message)}
        </Note>
      ))}
    </>
  );
}
