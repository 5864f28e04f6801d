import type { Collection } from "../../core/chain/site/find";
import { cancelRequest } from "../../core/chain/write/cancel";
import { findTarget } from "../../core/chain/write/relay";
import { MAX_REQUEST_BYTES, parseRequest, type SignedRequest } from "../../core/chain/write/request";
import type { Context, Run } from "../command";
import { readSmallFile } from "../inputs/files";
import { openChain, openCollection, openSite } from "../inputs/target";
import { write, type WriteInput } from "../write";

export const cancel: Run<WriteInput & { file?: string }> = async (input, context) => {
  const { file } = input;
  const request =
    file === undefined ? undefined : parseRequest(readSmallFile(file, MAX_REQUEST_BYTES, "a signed request"));
  const collection = await collectionOf(request, input, context);
  const report = await write(input, context, (options) => cancelRequest({ ...options, collection, request }));
  // A nonce belongs to the key, on all of a collection's sites.
  return { ...report, json: { site: undefined, ...report.json } };
};

async function collectionOf(
  request: SignedRequest | undefined,
  input: WriteInput,
  context: Context,
): Promise<Collection> {
  if (request) return (await findTarget(await openChain(input, context), request, input.parent)).collection;
  return input.parent && !input.site ? openCollection(input, context) : (await openSite(input, context)).collection;
}
