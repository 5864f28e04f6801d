import { parseVersion } from "../../core/chain/parse";
import { attestBuild } from "../../core/site/releases";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const unattest: Run<WriteInput & { version: string }> = (input, context) => {
  const version = parseVersion(input.version);
  return writeSite(input, context, (options) => attestBuild({ ...options, version, verified: false }));
};
