import { transferSite } from "../../core/site/token";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const transfer: Run<WriteInput & { to: string }> = (input, context) =>
  writeSite(input, context, (options) => transferSite({ ...options, to: input.to }));
