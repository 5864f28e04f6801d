import type { Chain } from "../rpc/connect";
import { parseName } from "./names";
import { findExpiry } from "./owner";

/**
 * When a name in ENSv1 is lost, by its own expiry or a parent's, in Unix seconds. Undefined if it has no such date.
 * @example
 * ```ts
 * import { getNameExpiry } from "sitemint/core";
 *
 * export const expiresAt = await getNameExpiry({ chain, name: "lantern.eth" });
 * ```
 */
export async function getNameExpiry({ chain, name }: { chain: Chain; name: string }): Promise<number | undefined> {
  const expiry = await findExpiry(chain, parseName(name));
  return expiry === undefined ? undefined : Number(expiry);
}
