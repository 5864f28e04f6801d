import { siteContract } from "../chain/contracts";
import type { Action, Step, Write } from "../execute/write";
import type { Site } from "./find";
import { unlessNodeFails } from "./go-live";

type Haste = Pick<Action, "urgent"> & Pick<Step, "minGas">;

/** For a call that reduces harm. What lands before it can leave it more to do, such as a new build to lapse. */
export const REDUCES_HARM: Haste = { urgent: true, minGas: 300_000 };

/** For one that may also change the live build, and must then offer a linked name's resolver 1,000,000 gas. */
export const MAY_CHANGE_LIVE: Haste = { urgent: true, minGas: 1_500_000 };

/**
 * Submits a write that is meant to stop builds, and warns of any that got past it by landing first.
 * @param before The site as the write read it.
 */
export async function watchingForBuilds<Result>(
  write: Write,
  before: Site,
  submit: () => Promise<Result>,
): Promise<Result> {
  const read = (site: Site): Promise<bigint[]> =>
    Promise.all([siteContract(site).liveVersion(), siteContract(site).pendingVersion()]);
  const [wasLive, wasPending] = await read(before);
  const result = await submit();
  if (!write.receipt) return result;

  const [live = wasLive, pending = wasPending] = (await unlessNodeFails(write, () => read(write.at(before)))) ?? [];
  if (live && live !== wasLive) {
    const message = `v${live} went live just before this change. Check it, and veto it if it should not be live.`;
    write.warn({ code: "WentLiveFirst", message });
  }
  if (pending && pending !== wasPending) {
    const message = `v${pending} was published just before this change, and is pending. Check when it can be promoted.`;
    write.warn({ code: "PublishedFirst", message });
  }
  return result;
}
