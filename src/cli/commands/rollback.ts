import { parseVersion } from "../../core/chain/parse";
import { rollback as rollBack } from "../../core/site/releases";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const rollback: Run<WriteInput & { version?: string }> = (input, context) => {
  const version = input.version === undefined ? undefined : parseVersion(input.version);
  return writeSite(input, context, (options) => rollBack({ ...options, version }));
};
