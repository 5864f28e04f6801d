import type { CheckOptions } from "../../node/folder/rules/check";
import type { Context } from "../command";

export interface CheckInput {
  hidden: boolean;
  strict: boolean;
  allowSecret: string[];
}

/** How a folder is read and checked, for each command that takes one in. */
export function readChecks(input: CheckInput, { output }: Context): CheckOptions & { hidden: boolean } {
  const { hidden, strict, allowSecret: allowSecrets } = input;
  return { hidden, strict, allowSecrets, secrets: output.secrets.held() };
}
