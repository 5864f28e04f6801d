import { effect } from "@preact/signals";
import { createContext } from "preact";
import { useContext, useEffect, useMemo, useState } from "preact/hooks";
import { getStatus, type Site, type SiteStatus } from "sitemint/core";
import { type Problem, problemOf } from "../format";
import { blocks, collection, writes } from "./node";

/** With neither a value nor a problem, it is loading. With both, the value is from before the problem. */
export interface Loaded<T> {
  value?: T;
  problem?: Problem;
  retry(): void;
}

/** The interval for what is costly to read and seldom changes. */
export const SELDOM = 60_000;

/**
 * Reads something, and reads it again as the chain moves on, one read at a time.
 * @param intervalMs The least time between reads, or `Infinity` to read once. This page's own writes skip the wait.
 */
export function useLoad<T>(read: () => Promise<T>, inputs: unknown[], intervalMs = 0): Loaded<T> {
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
        isFinal = intervalMs === Infinity;
        dueAt = Date.now() + (collection.peek()?.chain.local ? intervalMs / 30 : intervalMs);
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
      // Deferred, so that the effect does not subscribe to the signals that a read uses.
      queueMicrotask(run);
    });
    return () => {
      isOpen = false;
      stop();
    };
  }, [key]);

  return { ...(state.key === key && state), retry: () => setAttempt(attempt + 1) };
}

export interface LoadedSite {
  site: Site;
  status: SiteStatus;
  /** How many seconds the chain's clock is ahead of this device's. */
  skew: number;
}

export const SiteContext = createContext<LoadedSite | undefined>(undefined);

/** The site whose page this is, at the newest block. */
export function useSite(): LoadedSite {
  return useContext(SiteContext) as LoadedSite;
}

/** A blocked or burned site keeps its live build, but its name resolves to nothing. */
export function useIsOffline(): boolean {
  const { blocked, burned } = useSite().status;
  return blocked || burned;
}

export async function loadSite(site: Site): Promise<LoadedSite> {
  const status = await getStatus({ site });
  const skew = status.now - Date.now() / 1000;
  // A live chain's time is its last block's, so it would promise more time than is left.
  return { site, status, skew: site.chain.local ? skew : Math.max(skew, 0) };
}
