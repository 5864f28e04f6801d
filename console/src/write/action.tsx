import { type ReadonlySignal, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import type { WriteOptions, WriteResult } from "sitemint/core";

export interface Action {
  title: string;
  /** It is run twice: to simulate, and then for real. */
  run(options: WriteOptions): Promise<WriteResult>;
  /** Why the account may not. It is asked again when the account changes. */
  whyNot?(): string | undefined;
  /** What to know before confirming, which the simulation cannot. It may change while the dialog is open. */
  caution?: ReadonlySignal<string | undefined>;
  isDangerous?: boolean;
  /** Where to go when it is done. */
  next?(result: WriteResult): { text: string; href: string } | undefined;
}

/** The one in the dialog. It outlives its button, which the write may remove. */
export const openAction = signal<Action>();

interface ButtonProps {
  label: string;
  /** For a label that several buttons share. */
  name?: string;
  look?: "primary" | "danger" | "small";
  action: Action;
}

/** One that the account may not use can still be reached and pressed, and then says why. A large one says so at once. */
export function ActionButton({ label, name, look, action }: ButtonProps): JSX.Element {
  const [reason, id] = [action.whyNot?.(), useId()];
  return (
    <span class="action">
      <button
        class={look}
        aria-label={name}
        aria-disabled={Boolean(reason)}
        aria-describedby={reason && id}
        title={reason}
        onClick={() => (openAction.value = action)}
      >
        {label}
      </button>
      <small id={id} hidden={!reason || look === "small"}>
        {reason}
      </small>
    </span>
  );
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
  const [reason, id] = [action.whyNot?.(), useId()];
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
    <form onSubmit={submit} noValidate={Boolean(reason)}>
      {children}
      <span class="action">
        <button
          class={action.isDangerous ? "danger" : "primary"}
          aria-disabled={Boolean(reason)}
          aria-describedby={reason && id}
        >
          {label}
        </button>
        <small id={id} hidden={!reason}>
          {reason}
        </small>
      </span>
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
