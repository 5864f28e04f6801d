import { useEffect, useState } from "preact/hooks";
import { type Build, type BuildDiff, getPreviousRelease, type PreviousRelease } from "sitemint/core";
import { type Loaded, SELDOM, useLoad, useSite } from "../chain/load";
import { settings } from "../chain/node";
import { problemOf } from "../format";
import type { Job } from "./worker";

export interface Review extends Loaded<BuildDiff> {
  /** What the build is compared with. With none, all of it counts as new. */
  base?: Build;
  /** The node's logs did not say that `base` is what visitors had before. */
  isGuess?: boolean;
  /** Leaves the base out, since that may be the one that cannot be fetched. */
  reviewAlone?(): void;
}

/** What visitors had before a build. For the pending one, that is the live build. */
export function usePrevious({ version, contenthash }: Build): Loaded<PreviousRelease> {
  const { site, status } = useSite();
  const isPending = status.pending?.version === version;
  const inputs = [version, contenthash.text, isPending, status.live?.version];
  const live = { build: status.live, isGuess: false };
  const loaded = useLoad(async () => (isPending ? live : getPreviousRelease({ site, version })), inputs, SELDOM);
  return isPending ? { ...loaded, value: live } : loaded;
}

/** Reviews what a build changed in its time. */
export function useReview(build: Build): Review {
  const previous = usePrevious(build);
  const [alone, setAlone] = useState<string>();
  const { text } = build.contenthash;
  const earlier = previous.value?.build;
  const base = earlier?.contenthash.cid && alone !== text ? earlier : undefined;
  const diff = useDiff(base, previous.value && build);
  if (!previous.value) return { problem: previous.problem, retry: previous.retry };
  return { ...diff, base, isGuess: base && previous.value.isGuess, reviewAlone: base && (() => setAlone(text)) };
}

/** Compares in a worker, so that no build, however large or hostile, can keep the Veto button from working. */
export function useDiff(earlier: Build | undefined, later: Build | undefined): Loaded<BuildDiff> {
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<Partial<Review> & { key?: string }>({});
  const [from, to] = [earlier?.contenthash.cid, later?.contenthash.cid];
  const key = `${from} ${to} ${attempt}`;
  const retry = (): void => setAttempt(attempt + 1);

  useEffect(() => {
    if (!to) return undefined;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    function end(outcome: Partial<Review>): void {
      setState({ ...outcome, key });
      worker.terminate();
    }
    worker.onmessage = ({ data }) => end(data.failure ? { problem: problemOf(data.failure) } : data);
    worker.onerror = () => end({ problem: { message: "The build was not reviewed: the review could not run." } });
    const commits = { from: earlier?.commit, to: later?.commit };
    worker.postMessage({ gateways: settings.gateways, from, to, commits } satisfies Job);
    return () => worker.terminate();
  }, [key]);

  if (later && !to)
    return { problem: { message: "The build was not reviewed: only content that is fixed on IPFS can be." }, retry };
  return { ...(state.key === key && state), retry };
}
