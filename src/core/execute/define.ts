import { SitemintError } from "../errors";
import type { Collection, Site } from "../site/find";
import type { Chain } from "../chain/rpc/connect";
import type { WriteFunction, WriteOptions, WriteResult } from "./types";
import { Write } from "./write";

type Target = { site: Site } | { collection: Collection } | { chain: Chain };

/**
 * Makes a public function of a plan. The plan's site, collection or chain is fixed at the newest block that the node
 * is known to have. If it is refused or finds nothing to do, and the node then turns out to have been behind, it is run
 * again.
 */
export function defineWrite<Options extends WriteOptions & Target, Result extends WriteResult>(
  plan: (write: Write, options: Options) => Promise<Result>,
): WriteFunction<Options, Result> {
  return (async (options: Options) => {
    const {
      site,
      chain,
      collection = site?.collection,
    } = options as Partial<{ site: Site; collection: Collection; chain: Chain }>;
    const write = await Write.start(site?.chain ?? collection?.chain ?? (chain as Chain), collection, options);
    const run = (): Promise<Result> =>
      plan(write, {
        ...options,
        ...(site && { site: write.at(site) }),
        ...(collection && { collection: write.at(collection) }),
        ...(chain && { chain: write.chain }),
      });
    const result = await run().catch(async (error: unknown) => {
      const mayBeStale = error instanceof SitemintError && error.kind !== "network";
      if (mayBeStale && (await write.plannedTooEarly())) return run();
      throw error;
    });
    return result.outcome === "unchanged" && (await write.wasBehind()) ? run() : result;
  }) as WriteFunction<Options, Result>;
}
