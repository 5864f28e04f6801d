import { useEffect, useState } from "preact/hooks";
import type { Build, BuildDiff } from "sitemint/core";
import type { Loaded } from "../chain/load";
import { settings } from "../chain/node";
import { problemOf } from "../format";
import type { Job } from "./worker";

export interface Review extends Loaded<BuildDiff> {
  /** What the build is compared with. With none, all of it counts as new. */
  base?: Build;
  /** Leaves the base out, since that may be the one that cannot be fetched. */
  reviewAlone?(): void;
}

/** Reviews in a worker, so that no build, however large or hostile, can keep the Veto button from working. */
export function useReview(earlier: Build | undefined, build: Build): Review {
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<Partial<Review> & { key?: string }>({});
  const [alone, setAlone] = useState<string>();
  const to = build.contenthash.cid;
  const base = earlier?.contenthash.cid && alone !== to ? earlier : undefined;
  const from = base?.contenthash.cid;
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
    worker.postMessage({ gateways: settings.gateways, from, to } satisfies Job);
    return () => worker.terminate();
  }, [key]);

  if (!to)
    return { problem: { message: "The build was not reviewed: only content that is fixed on IPFS can be." }, retry };
  return { ...(state.key === key && state), retry, base, reviewAlone: base && (() => setAlone(to)) };
}
