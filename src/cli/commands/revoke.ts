import { parseVersion } from "../../core/chain/parse";
import { revokeBuild } from "../../core/site/veto";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const revoke: Run<WriteInput & { version: string }> = (input, context) => {
  const version = parseVersion(input.version);
  return writeSite(input, context, (options) => revokeBuild({ ...options, version }));
};
