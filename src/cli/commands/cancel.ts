import type { Collection, Site } from "../../core/site/find";
import { cancelRequest } from "../../core/execute/cancel";
import { findTarget } from "../../core/execute/relay";
import { MAX_REQUEST_BYTES, parseRequest, type SignedRequest } from "../../core/execute/request";
import type { Context, Run } from "../command";
import { readSmallFile } from "../inputs/files";
import { openChain, openCollection, openSite } from "../inputs/target";
import { write, type WriteInput } from "../write";

export const cancel: Run<WriteInput & { file?: string }> = async (input, context) => {
  const { file } = input;
  const request =
    file === undefined ? undefined : parseRequest(readSmallFile(file, MAX_REQUEST_BYTES, "a signed request"));
  const { collection, site } = await targetOf(request, input, context);
  const report = await write(input, context, (options) => cancelRequest({ ...options, collection, site, request }));
  // A nonce belongs to the key, on all of a collection's sites.
  return { ...report, json: { site: undefined, ...report.json } };
};

async function targetOf(
  request: SignedRequest | undefined,
  input: WriteInput,
  context: Context,
): Promise<{ collection: Collection; site?: Site }> {
  if (request) return findTarget(await openChain(input, context), request, input.parent);
  if (input.parent && !input.site) return { collection: await openCollection(input, context) };
  const site = await openSite(input, context);
  return { collection: site.collection, site };
}
