import { effect } from "@preact/signals";
import { useEffect, useMemo, useState } from "preact/hooks";
import { type Problem, problemOf } from "../problem";
import { blocks, collection, writes } from "./node";

/** With neither a value nor a problem, it is loading. With both, the value is from before the problem. */
export interface Loaded<T> {
  value?: T;
  problem?: Problem;
  retry(): void;
}

/** For what is costly to read and seldom changes. */
export const SELDOM = 60_000;

/**
 * Reads something, and reads it again as the chain moves on, one read at a time.
 * @param restMs The least time between reads, or `Infinity` to read once. A write of this page cuts a rest short.
 */
export function useLoad<T>(read: () => Promise<T>, inputs: unknown[], restMs = 0): Loaded<T> {
  const [attempt, setAttempt] = useState(0);
  const key = useMemo(() => ({}), [...inputs, attempt]);
  const [state, setState] = useState<{ key?: object; value?: T; problem?: Problem }>({});

  useEffect(() => {
    let [isOpen, isBusy, isStale, isUrgent, isFinal] = [true, false, false, false, false];
    let [value, dueAt, timer, seenWrites] = [undefined as T | undefined, 0, 0, writes.peek()];

    async function run(): Promise<void> {
      clearTimeout(timer);
      if (!isOpen || isBusy || !isStale || isFinal) return;
      if (!isUrgent && Date.now() < dueAt) return void (timer = window.setTimeout(run, dueAt - Date.now()));
      [isBusy, isStale, isUrgent] = [true, false, false];
      let problem: Problem | undefined;
      try {
        value = await read();
        isFinal = restMs === Infinity;
        dueAt = Date.now() + (collection.peek()?.chain.local ? restMs / 30 : restMs);
      } catch (error) {
        problem = problemOf(error);
      }
      isBusy = false;
      if (isOpen) setState({ key, value, problem });
      void run();
    }

    const stop = effect(() => {
      void blocks.value;
      isUrgent ||= writes.value !== seenWrites;
      [isStale, seenWrites] = [true, writes.value];
      // Later, so that the effect does not follow the signals that a read uses.
      queueMicrotask(run);
    });
    return () => {
      isOpen = false;
      stop();
    };
  }, [key]);

  return { ...(state.key === key && state), retry: () => setAttempt(attempt + 1) };
}
