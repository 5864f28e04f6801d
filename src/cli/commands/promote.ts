import { parseVersion } from "../../core/chain/parse";
import { promoteBuild } from "../../core/site/releases";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const promote: Run<WriteInput & { version?: string }> = (input, context) => {
  const version = input.version === undefined ? undefined : parseVersion(input.version);
  return writeSite(input, context, (options) => promoteBuild({ ...options, version }));
};
