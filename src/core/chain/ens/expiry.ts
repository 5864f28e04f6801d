import { id, ZeroAddress } from "ethers";
import { probe } from "../contracts";
import type { Chain } from "../rpc/connect";
import { ETH_REGISTRAR, readEns } from "./abi";
import { parseName } from "./names";
import { findOwnResolver, readOwner } from "./owner";
import { registryResolver } from "./resolve";
import { datesInV2, findRootRegistry, resolverInV2 } from "./v2";

const PARENT_CANNOT_CONTROL = 1n << 16n;
/** ENSv2 marks a name that never expires with the largest date there is. */
const NEVER = 2n ** 53n;

/**
 * When a name is lost, by its own expiry or a parent's, in Unix seconds. Undefined if it has no such date, or is in
 * ENSv2 and its date cannot be read.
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

/** As `getNameExpiry`, for a name that is normalised. */
export async function findExpiry(chain: Chain, name: string): Promise<bigint | undefined> {
  const expiry = await readExpiry(chain, name);
  return expiry === "unknown" ? undefined : expiry;
}

/** A name that has moved to ENSv2 leaves a stale date in ENSv1, so it gets the new registry's date or `unknown`. */
export async function readExpiry(chain: Chain, name: string): Promise<bigint | "unknown" | undefined> {
  const registered = name.split(".").slice(-2).join(".");
  const [inV1, ...moved] = await Promise.all([
    datesInV1(chain, name),
    ...[...new Set([registered, name])].map((each) => isInV2(chain, each)),
  ]);
  if (!moved.includes(true)) return earliest(inV1);
  const dates = await datesInV2(chain, name);
  return dates[1] ? earliest(dates) : "unknown";
}

async function isInV2(chain: Chain, name: string): Promise<boolean> {
  const [root, own, inRegistry] = await Promise.all([
    findRootRegistry(chain),
    findOwnResolver(chain, name),
    registryResolver(chain, name),
  ]);
  // On a chain with no ENSv2 this saves the round trips of the full test.
  if (!own || (!root && own === inRegistry)) return false;
  return (await resolverInV2(chain, name, inRegistry)) !== undefined;
}

/** Of the `.eth` name that it is or is under, and of each wrapped, emancipated subname on the way there. */
function datesInV1(chain: Chain, name: string): Promise<(bigint | undefined)[]> {
  const labels = name.split(".");
  const [label = "", top] = labels.slice(-2);
  return Promise.all([
    top === "eth" ? probe(readEns<bigint>(chain, ETH_REGISTRAR, "nameExpires", [id(label)])) : undefined,
    ...labels.slice(0, -2).map(async (_, index) => {
      const { owner, wrapper } = await readOwner(chain, labels.slice(index).join("."));
      // Past its date the wrapper shows no owner and no fuses. Any other subname loses only its fuses then.
      return wrapper && (wrapper.fuses & PARENT_CANNOT_CONTROL || owner === ZeroAddress) ? wrapper.expiry : undefined;
    }),
  ]);
}

/** Zero is no date. */
function earliest(dates: (bigint | undefined)[]): bigint | undefined {
  const first = dates.reduce((least: bigint, date) => (date && date < least ? date : least), NEVER);
  return first === NEVER ? undefined : first;
}
