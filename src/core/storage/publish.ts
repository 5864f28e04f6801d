import { type MintResult, type MintRules, mintSupplied } from "../site/mint";
import { type PublishResult, type PublishRules, publishSupplied } from "../site/publish";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import { parseContenthash } from "../ipfs/contenthash";
import { pastedSupply, type StoringOptions } from "./supply";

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
export const publish = defineWrite((write: Write, options: PublishStoredOptions): Promise<PublishResult> =>
  publishSupplied(write, options, pastedSupply(parseContenthash(options.source), options)),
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
export const mint = defineWrite((write: Write, options: MintStoredOptions): Promise<MintResult> =>
  mintSupplied(write, options, (given) => pastedSupply(parseContenthash(given.source), { ...options, ...given })),
);
