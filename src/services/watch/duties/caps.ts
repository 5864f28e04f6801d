import { SitemintError } from "../../../core/errors";
import type { BlockStore } from "../../../core/ipfs/blocks";
import type { Cid } from "../../../core/ipfs/cid";
import { DAY_MS } from "../spending/budget";

const GIB = 2 ** 30;

/** What the watcher keeps of one site, in bytes. */
export const CAPS = {
  build: GIB,
  /** A stolen Publisher key can queue one build after another. */
  pendingInADay: 2 * GIB,
};

/** For one site. Each call of the result gives a view of the store for one build, which refuses what is past a cap. */
export function cappedStores(store: BlockStore): (isPending: boolean) => BlockStore {
  let day = { since: Date.now(), bytes: 0 };

  function ration(bytes: Uint8Array): void {
    if (Date.now() - day.since > DAY_MS) day = { since: Date.now(), bytes: 0 };
    if ((day.bytes += bytes.length) > CAPS.pendingInADay)
      throw tooLarge("The site's pending builds of one day have", CAPS.pendingInADay);
  }

  return (isPending) => {
    // A block is read again for each provider, and counts once.
    const counted = new Set<Cid>();
    let size = 0;
    function measure(cid: Cid, bytes: Uint8Array): void {
      if (!counted.has(cid) && (size += bytes.length) > CAPS.build) throw tooLarge("The build has", CAPS.build);
      counted.add(cid);
    }
    return {
      directory: store.directory,
      async get(cid) {
        const bytes = await store.get(cid);
        if (bytes) measure(cid, bytes);
        return bytes;
      },
      async put(cid, bytes) {
        measure(cid, bytes);
        if (isPending) ration(bytes);
        await store.put(cid, bytes);
      },
    };
  };
}

function tooLarge(subject: string, cap: number): SitemintError {
  const message = `${subject} over ${cap / GIB} GiB, which is more than the watcher keeps.`;
  return new SitemintError("input", "LimitExceeded", message);
}
