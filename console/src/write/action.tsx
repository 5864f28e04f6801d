import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useContext, useId } from "preact/hooks";
import { type Plan, type SiteStatus, whyNotAllowed, type WriteOptions, type WriteResult } from "sitemint/core";
import { SiteContext } from "../chain/load";
import { session } from "../wallet/session";

export interface Action {
  title: string;
  /** It is run to simulate, at each block, and then once for real. */
  run(options: WriteOptions): Promise<WriteResult>;
  /** The call whose rule of access applies. Without it, only the simulation refuses. */
  operation?: Parameters<typeof whyNotAllowed>[0]["operation"];
  /** What to know before confirming, which the simulation cannot tell. */
  caution?: ComponentChildren;
  /** An action to take in place of this one, which answers a warning of its plan. */
  offer?(plan: Plan, status: SiteStatus): (Action & { label: string }) | undefined;
  onSent?(): void;
  isDangerous?: boolean;
  /** Where to go when it is done. */
  next?(result: WriteResult): { text: string; href: string } | undefined;
}

/** The action in the dialog. It outlives its button, which the write may remove. */
export const openAction = signal<Action>();

/** Why the connected account may not take the action. With no account there is no reason yet. */
export function useRefusal({ operation }: Pick<Action, "operation">): string | undefined {
  const [status, account] = [useContext(SiteContext)?.status, session.value?.address];
  return status && account && operation && whyNotAllowed({ status, account, operation });
}

interface ButtonProps extends Pick<Action, "operation"> {
  label: string;
  /** The accessible name, for a label that several buttons share. */
  name?: string;
  look?: "primary" | "danger" | "small";
}

/** A button that the account may not use says why, and can still be focused and pressed. */
function Button({ label, name, look, operation, onClick }: ButtonProps & { onClick?(): void }): JSX.Element {
  const [reason, id] = [useRefusal({ operation }), useId()];
  const aria = { "aria-label": name, "aria-disabled": Boolean(reason), "aria-describedby": reason && id };
  return (
    <span class="action">
      <button class={look} title={reason} formNoValidate={Boolean(reason)} onClick={onClick} {...aria}>
        {label}
      </button>
      <small id={id} hidden={!reason || look === "small"}>
        {reason}
      </small>
    </span>
  );
}

export function ActionButton(props: ButtonProps & Action): JSX.Element {
  return <Button {...props} onClick={() => (openAction.value = props)} />;
}

/** What a form held when it was submitted. */
export interface FormValues {
  field(name: string): string;
  /** Undefined for a field that was left as it was. */
  edited(name: string): string | undefined;
}

interface FormProps extends Pick<Action, "title" | "operation" | "isDangerous"> {
  label: string;
  toAction(values: FormValues): Omit<Action, "title">;
  children: ComponentChildren;
}

export function ActionForm({ label, toAction, children, ...action }: FormProps): JSX.Element {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const inputs = [...form.elements] as HTMLInputElement[];
    const values = new Map(inputs.map(({ name, value }) => [name, value.trim()]));
    const edits = new Set(inputs.filter(({ value, dataset }) => value !== dataset.initial).map(({ name }) => name));
    const field = (name: string): string => values.get(name) ?? "";
    const edited = (name: string): string | undefined => (edits.has(name) ? field(name) : undefined);
    // A value that stayed in the form would be sent again, unnoticed, with the next.
    openAction.value = { ...action, ...toAction({ field, edited }), onSent: () => form.reset() };
  }
  return (
    <form onSubmit={submit}>
      {children}
      <Button label={label} look={action.isDangerous ? "danger" : "primary"} operation={action.operation} />
    </form>
  );
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
  /** What the chain has now. A field that has it may be left empty. */
  initial?: string;
  isMultiline?: boolean;
}

export function Field({ name, label, hint, initial, isMultiline }: FieldProps): JSX.Element {
  const id = useId();
  // A browser makes every line end LF, which must not count as an edit. An `input` would drop them all.
  const shown = initial?.replace(/\r\n?/g, "\n");
  const Control = isMultiline || shown?.includes("\n") ? "textarea" : "input";
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <Control
        key={shown}
        id={id}
        name={name}
        defaultValue={shown}
        data-initial={shown}
        required={initial === undefined}
        aria-describedby={hint && `${id}-hint`}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
      />
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}
