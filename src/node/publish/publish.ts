import { type MintResult, type MintRules, mintSupplied } from "../../core/site/mint";
import { type PublishResult, type PublishRules, publishSupplied } from "../../core/site/publish";
import { defineWrite } from "../../core/execute/define";
import type { Write } from "../../core/execute/write";
import { ancestryIn } from "./git";
import { repositoryOf, type SourceOptions, supplyOf } from "./source";

export interface PublishOptions extends PublishRules, SourceOptions {}

export interface MintOptions extends MintRules, Partial<SourceOptions> {}

/**
 * Adds a build, and only once its content is known to be there. Until it is sent, a failure changes nothing on chain.
 * @example
 * ```ts
 * import { publish } from "sitemint";
 *
 * export const { version, status } = await publish({ site, source: "dist", storage, via, ifNewer: true });
 * ```
 */
export const publish = defineWrite((write: Write, options: PublishOptions): Promise<PublishResult> =>
  publishSupplied(write, { isAncestor: ancestryIn(repositoryOf(options.source)), ...options }, supplyOf(options)),
);

/**
 * Creates a site. With `source` it starts with a live build, which is stored and checked as `publish` does.
 * @example
 * ```ts
 * import { mint } from "sitemint";
 *
 * export const { name } = await mint({ collection, label: "docs", source: "dist", storage, via });
 * ```
 */
export const mint = defineWrite((write: Write, options: MintOptions): Promise<MintResult> =>
  mintSupplied(write, options, (source) => supplyOf({ ...options, ...source })),
);
