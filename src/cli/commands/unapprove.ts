import { parseVersion } from "../../core/chain/parse";
import { withdrawApproval } from "../../core/site/approvals";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const unapprove: Run<WriteInput & { version: string }> = (input, context) => {
  const version = parseVersion(input.version);
  return writeSite(input, context, (options) => withdrawApproval({ ...options, version }));
};
