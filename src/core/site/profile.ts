import { AbiCoder, getBytes } from "ethers";
import { SITE } from "../execute/calls";
import { stringsAsBytes } from "../chain/decode";
import { callAt } from "../chain/rpc/blocks";
import { utf8ToBytes } from "../text/bytes";
import type { Site } from "./find";
import type { Profile } from "./status";

export const PROFILE_FIELDS = ["name", "description", "externalURL", "image", "repository"] as const;

/** The profile's fields in order, byte for byte, which text would not keep where they are not UTF-8. */
export async function readProfileBytes({ chain, address }: Site): Promise<Uint8Array[]> {
  const fragment = SITE.getFunction("profile");
  const reply = await callAt(chain, { to: address, data: fragment.selector });
  const [fields] = AbiCoder.defaultAbiCoder().decode(stringsAsBytes(fragment.outputs), reply);
  return [...(fields as string[])].map((field) => getBytes(field));
}

/** The fields in order, with those that are not given taken from `current`, or left empty. */
export function profileBytes(profile: Partial<Profile>, current: Uint8Array[] = []): Uint8Array[] {
  return PROFILE_FIELDS.map((field, index) => {
    const text = profile[field];
    return text === undefined ? (current[index] ?? new Uint8Array()) : utf8ToBytes(text);
  });
}
