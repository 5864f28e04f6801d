import { type MintResult, type MintRules, mintSupplied } from "../../core/chain/site/mint";
import { type PublishResult, type PublishRules, publishSupplied } from "../../core/chain/site/publish";
import type { Supply } from "../../core/chain/site/supply";
import { defineWrite } from "../../core/chain/write/define";
import type { Write } from "../../core/chain/write/write";
import { readSource, type SourceOptions } from "./source";
import { storeBuild } from "./upload";

export interface PublishOptions extends PublishRules, SourceOptions {}

export interface MintOptions extends MintRules, Partial<SourceOptions> {}

/** Adds a build, and only once its content is known to be there. Until it is sent, a failure changes nothing on chain. */
export const publish = defineWrite((write: Write, options: PublishOptions): Promise<PublishResult> =>
  publishSupplied(write, options, supplyOf(options)),
);

/** Creates a site. With `source` it starts with a live build, which is stored and checked as `publish` does. */
export const mint = defineWrite((write: Write, options: MintOptions): Promise<MintResult> =>
  mintSupplied(write, options, (source) => supplyOf({ ...options, ...source })),
);

function supplyOf(options: SourceOptions): Supply {
  return async (write) => {
    const { packed, ...content } = await readSource(write, options);
    return { content, store: (name) => storeBuild(write, options.storage, { ...content, packed }, name) };
  };
}
