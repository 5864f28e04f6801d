import { decodeBase64 } from "ethers";
import { parseObject } from "../http/replies";
import { bytesToUtf8 } from "../text/bytes";
import { probe, routerContract } from "../chain/contracts";
import type { Collection } from "./find";

/**
 * The `image` of a token's metadata: its card as a `data:` URI, or any URL that its owner chose. Undefined after a burn,
 * and for metadata that is not on chain.
 * @example
 * ```ts
 * import { getTokenImage } from "sitemint/core";
 *
 * export const image = await getTokenImage({ collection, tokenId: site.tokenId });
 * ```
 */
export async function getTokenImage(options: { collection: Collection; tokenId: number }): Promise<string | undefined> {
  const { collection, tokenId } = options;
  const uri = await probe(routerContract({ chain: collection.chain, collection }).tokenURI(tokenId));
  const encoded = /^data:application\/json;base64,([a-z0-9+/]*={0,2})$/i.exec(uri ?? "")?.[1];
  if (!encoded || encoded.length % 4 !== 0) return undefined;
  const image = parseObject(bytesToUtf8(decodeBase64(encoded)))?.image;
  return typeof image === "string" ? image : undefined;
}
