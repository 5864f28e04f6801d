import { parseVersion } from "../../core/chain/parse";
import { vetoBuild } from "../../core/site/veto";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const veto: Run<WriteInput & { version: string }> = (input, context) => {
  const version = parseVersion(input.version);
  return writeSite(input, context, (options) => vetoBuild({ ...options, version }));
};
