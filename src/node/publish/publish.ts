import { type MintResult, type MintRules, mintFrom } from "../../core/actions/mint";
import { type PublishResult, type PublishRules, publishFrom } from "../../core/actions/publish";
import { defineWrite } from "../../core/execute/run";
import type { WriteContext } from "../../core/execute/context";
import { ancestryIn } from "./git";
import { repositoryOf, type SourceOptions, contentSourceOf } from "./source";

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
export const publish = defineWrite((write: WriteContext, options: PublishOptions): Promise<PublishResult> =>
  publishFrom(write, { isAncestor: ancestryIn(repositoryOf(options.source)), ...options }, contentSourceOf(options)),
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
export const mint = defineWrite((write: WriteContext, options: MintOptions): Promise<MintResult> =>
  mintFrom(write, options, (source) => contentSourceOf({ ...options, ...source })),
);
