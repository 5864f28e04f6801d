import { parseVersion } from "../../chain/parse";
import { promoteBuild } from "../../chain/releases";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const promote: Run<WriteInput & { version?: string }> = (input, context) => {
  const version = input.version === undefined ? undefined : parseVersion(input.version);
  return writeSite(input, context, (options) => promoteBuild({ ...options, version }));
};
