import { relay as relayRequest } from "../../core/execute/relay";
import { MAX_REQUEST_BYTES } from "../../core/execute/request";
import { readNewerOptions } from "../inputs/history";
import type { Run } from "../command";
import { withoutRelayVariable } from "../inputs/ending";
import { readSmallFile } from "../inputs/files";
import { openChain } from "../inputs/target";
import { write, type WriteInput } from "../write";

export const relay: Run<WriteInput & { file: string; force: boolean; ifNewer: boolean }> = async (input, context) => {
  const request = readSmallFile(input.file, MAX_REQUEST_BYTES, "a signed request");
  const chain = await openChain(input, context);
  const { parent, force, ifNewer } = input;
  return write(
    withoutRelayVariable(input, context),
    context,
    (options) =>
      relayRequest({ ...options, chain, request, parent, force, ...readNewerOptions(ifNewer, ".", context) }),
    ({ site, version, status, promotableAt }) => ({ json: { site, version, status, promotableAt } }),
  );
};
