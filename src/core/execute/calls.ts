import { type BytesLike, concat, type FunctionFragment, AbiCoder } from "ethers";
import { interfaceOf } from "../chain/contracts";
import { stringsAsBytes } from "../chain/decode";
import type { Site } from "../site/find";
import type { Call } from "../tx/gas";
import type { Action, Step, Write } from "./write";
import type { WriteOptions, WriteResult } from "./types";

export type SiteWriteOptions = WriteOptions & { site: Site };

export const SITE = interfaceOf("Site");
export const ROUTER = interfaceOf("SiteRouter");

/** Submits one call to a site's own contract. */
export function submitToSite(
  write: Write,
  site: Site,
  data: string,
  { minGas, ...action }: Omit<Action, "steps" | "site"> & Pick<Step, "minGas">,
): Promise<WriteResult> {
  return write.submit({ ...action, steps: [{ to: site.address, data, minGas }], site: site.address });
}

/** A call that would change nothing is still tried, so that an account with no rights is told so. */
export async function nothingToDo(write: Write, call: Call, reason: string): Promise<WriteResult> {
  await write.tryCall(call);
  return write.unchanged(reason);
}

/** Encodes a call whose strings are given as bytes, which need not be UTF-8. */
export function encodeWithBytes(fragment: FunctionFragment, args: (BytesLike | BytesLike[])[]): string {
  return concat([fragment.selector, AbiCoder.defaultAbiCoder().encode(stringsAsBytes(fragment.inputs), args)]);
}
