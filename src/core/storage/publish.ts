import { type MintResult, type MintRules, mintFrom } from "../actions/mint";
import { type PublishResult, type PublishRules, publishFrom } from "../actions/publish";
import { defineWrite } from "../execute/run";
import type { WriteContext } from "../execute/context";
import { parseContenthash } from "../ipfs/contenthash";
import { pastedSource, type StoringOptions } from "./store-build";

interface StoredSource extends StoringOptions {
  /** Content that is already stored: a CID or another content hash, as pasted. */
  source: string;
  /** The commit to record. Empty for none. */
  commit?: string;
}

export interface PublishStoredOptions extends PublishRules, StoredSource {}

export interface MintStoredOptions extends MintRules, Partial<StoredSource> {}

/**
 * Adds a build that is already stored, once all of it has been fetched and checked. That of `sitemint` takes a folder too.
 * @example
 * ```ts
 * import { publish } from "sitemint/core";
 *
 * const source = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";
 * export const { version, status } = await publish({ site, source, storage, via });
 * ```
 */
export const publish = defineWrite((write: WriteContext, options: PublishStoredOptions): Promise<PublishResult> =>
  publishFrom(write, options, pastedSource(parseContenthash(options.source), options)),
);

/**
 * Creates a site. With `source`, which is already stored, it starts with a live build.
 * @example
 * ```ts
 * import { mint } from "sitemint/core";
 *
 * export const { name } = await mint({ collection, label: "docs", via });
 * ```
 */
export const mint = defineWrite((write: WriteContext, options: MintStoredOptions): Promise<MintResult> =>
  mintFrom(write, options, (given) => pastedSource(parseContenthash(given.source), { ...options, ...given })),
);
