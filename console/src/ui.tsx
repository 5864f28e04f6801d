import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Loaded } from "./chain/load";
import { type Problem, visible } from "./format";

export type Tone = "good" | "warn" | "bad" | "plain";
type Parent = { children?: ComponentChildren };

export function Badge({ tone, children }: Parent & { tone: Tone }): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Note({ tone, role, children }: Parent & { tone: Tone; role?: "alert" | "status" }): JSX.Element {
  return (
    <div class={`note ${tone}`} role={role}>
      <div>{children}</div>
    </div>
  );
}

export function Failure({ problem, retry, children }: Parent & { problem: Problem; retry?(): void }): JSX.Element {
  return (
    <Note tone="bad" role="alert">
      <p>
        {visible(problem.message)} {visible(problem.remedy ?? "")}
      </p>
      {retry && !problem.isFinal && <button onClick={retry}>Try again</button>} {children}
    </Note>
  );
}

export function Waiting({ children }: Parent): JSX.Element {
  return (
    <p class="waiting" role="status">
      {children}
    </p>
  );
}

/** The loading and failed states of whatever is read. */
export function Await<T>(props: { of: Loaded<T>; what: string; children(value: T): ComponentChildren }): JSX.Element {
  const { value, problem, retry } = props.of;
  return (
    <>
      {problem && <Failure problem={problem} retry={retry} />}
      {value === undefined ? !problem && <Waiting>Reading {props.what}…</Waiting> : props.children(value)}
    </>
  );
}

export function Heading({ text, children }: Parent & { text: string }): JSX.Element {
  useEffect(() => void (document.title = `${text} · Sitemint`), [text]);
  return <h1>{children ?? text}</h1>;
}

export function Panel({ title, aside, children }: Parent & { title: string; aside?: ComponentChildren }): JSX.Element {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id}>
      <div class="row">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/** A value that is evidence. It is shown whole, never as a link, and can be copied. */
export function Hash({ text, what }: { text: string; what: string }): JSX.Element {
  const [label, setLabel] = useState("Copy");
  const code = useRef<HTMLElement>(null);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(visible(text));
      setLabel("Copied");
    } catch {
      // A frame may be denied the clipboard. The older way copies a selection, and at worst leaves it selected.
      getSelection()?.selectAllChildren(code.current as Node);
      setLabel(document.execCommand("copy") ? "Copied" : "Selected");
    }
    setTimeout(() => setLabel("Copy"), 2000);
  }
  return (
    <span class="hash">
      <code ref={code}>{visible(text)}</code>
      <button onClick={copy} aria-label={`${label} ${what}`} aria-live="polite">
        {label}
      </button>
    </span>
  );
}

/** Rows with no value are left out. */
export function Facts({ rows }: { rows: Record<string, ComponentChildren> }): JSX.Element {
  const given = Object.entries(rows).filter(([, value]) => value);
  return (
    <dl class="facts">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A disclosure whose content is rendered only while it is open. */
export function Fold({ summary, children }: Parent & { summary: ComponentChildren }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && children}
    </details>
  );
}

/** The start of a long list, and a button for more of it. */
export function useSome<T>(all: T[], step: number, what: string): [T[], JSX.Element | false] {
  const [shown, setShown] = useState(step);
  const more = all.length > shown && (
    <button onClick={() => setShown(shown * 2)}>
      Show more {what} ({(all.length - shown).toLocaleString("en")} left)
    </button>
  );
  return [all.slice(0, shown), more];
}

type PagerProps = { what: string; page: number; hasNext: boolean; go(page: number): void };

export function Pager({ what, page, hasNext, go }: PagerProps): JSX.Element | null {
  if (page === 0 && !hasNext) return null;
  return (
    <nav class="buttons pager" aria-label={`Pages of ${what}`}>
      <button aria-disabled={page === 0} onClick={() => page > 0 && go(page - 1)}>
        Previous
      </button>
      <span>Page {page + 1}</span>
      <button aria-disabled={!hasNext} onClick={() => hasNext && go(page + 1)}>
        Next
      </button>
    </nav>
  );
}

export function Modal({ title, onClose, children }: Parent & { title: string; onClose(): void }): JSX.Element {
  const [dialog, heading, id] = [useRef<HTMLDialogElement>(null), useRef<HTMLHeadingElement>(null), useId()];
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    heading.current?.focus();
    return () =>
      void setTimeout(() =>
        (opener?.isConnected ? opener : document.querySelector("main"))?.focus({ preventScroll: true }),
      );
  }, []);
  // A step that removes the button that was pressed must not leave the keyboard behind the dialog.
  useEffect(() => void (dialog.current?.contains(document.activeElement) || heading.current?.focus()));
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <h2 id={id} ref={heading} tabIndex={-1}>
        {title}
      </h2>
      {children}
    </dialog>
  );
}
