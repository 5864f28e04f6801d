import { type ReadonlySignal, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useContext, useId } from "preact/hooks";
import { whyNotAllowed, type WriteOptions, type WriteResult } from "sitemint/core";
import { SiteContext } from "../chain/load";
import { session } from "../wallet/session";

export interface Action {
  title: string;
  /** It is run twice: to simulate, and then for real. */
  run(options: WriteOptions): Promise<WriteResult>;
  /** The call whose rule of access applies. Without it, only the simulation refuses. */
  operation?: Parameters<typeof whyNotAllowed>[0]["operation"];
  /** What to know before confirming, which the simulation cannot. It may change while the dialog is open. */
  caution?: ReadonlySignal<string | undefined>;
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

interface FormProps extends Omit<Action, "run"> {
  label: string;
  run(
    options: WriteOptions,
    field: (name: string) => string,
    edited: (name: string) => string | undefined,
  ): Promise<WriteResult>;
  children: ComponentChildren;
}

export function ActionForm({ label, run, children, ...action }: FormProps): JSX.Element {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const inputs = [...(event.currentTarget as HTMLFormElement).elements] as HTMLInputElement[];
    const values = new Map(inputs.map(({ name, value }) => [name, value.trim()]));
    const edits = new Set(inputs.filter(({ value, dataset }) => value !== dataset.initial).map(({ name }) => name));
    const field = (name: string): string => values.get(name) ?? "";
    const edited = (name: string): string | undefined => (edits.has(name) ? field(name) : undefined);
    openAction.value = { ...action, run: async (options) => run(options, field, edited) };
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
}

export function Field({ name, label, hint, initial }: FieldProps): JSX.Element {
  const id = useId();
  // An input drops line ends, which must not count as an edit.
  const shown = initial?.replace(/[\r\n]+/g, " ");
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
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
