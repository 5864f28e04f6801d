import { concat, keccak256, namehash, toBeHex, ZeroAddress, ZeroHash, zeroPadValue } from "ethers";
import { RevertError } from "../contract-errors";
import { probe, TolerantInterface } from "../contracts";
import { callAt, toBlockTag } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { NodeRefusal } from "../rpc/transport";
import { ENS, ENS_REGISTRY, UNIVERSAL, UNIVERSAL_RESOLVER } from "./abi";
import { findOwnResolver } from "./owner";
import { wireName } from "./resolve";

/** ENSv2's source is still changing, so any of these may be missing. */
const V2 = new TolerantInterface([
  // The Universal Resolver
  "function ROOT_REGISTRY() view returns (address)",
  // The bridge that stands for a name which has not moved
  "function getResolver(bytes name) view returns (address)",
  // A registry
  "function getSubregistry(string label) view returns (address)",
  "function findExpiry(string label) view returns (uint64)",
]);

/**
 * The name's resolver if the name lives in ENSv2, where the first registry has nothing for it or something stale.
 * For a name that has not moved, the Universal Resolver gives that registry's resolver, or a bridge to it.
 */
export async function resolverInV2(chain: Chain, name: string, inRegistry = ZeroAddress): Promise<string | undefined> {
  const found = await findOwnResolver(chain, name);
  if (!found) return undefined;

  const inV1 =
    (await followsRegistry(chain, name)) ??
    (found === inRegistry || (await read(chain, found, "getResolver", wireName(name))) === inRegistry);
  return inV1 ? undefined : found;
}

/** Undefined where the Universal Resolver is that of ENSv1. */
export function findRootRegistry(chain: Chain): Promise<string | undefined> {
  return read(chain, UNIVERSAL_RESOLVER, "ROOT_REGISTRY");
}

/** The dates that ENSv2's registries give for a name and for those above it, from its top-level name down. */
export async function datesInV2(chain: Chain, name: string): Promise<bigint[]> {
  const dates: bigint[] = [];
  let registry = await findRootRegistry(chain);
  for (const label of name.split(".").reverse()) {
    if (!registry || registry === ZeroAddress) break;
    const [date = 0n, next] = await Promise.all([
      read<bigint>(chain, registry, "findExpiry", label),
      read<string>(chain, registry, "getSubregistry", label),
    ]);
    dates.push(date);
    registry = next;
  }
  return dates;
}

function read<T>(chain: Chain, to: string, method: string, ...args: unknown[]): Promise<T | undefined> {
  const reply = callAt(chain, { to, data: V2.encodeFunctionData(method, args) });
  return probe(reply.then((returned) => V2.decodeFunctionResult(method, returned)[0] as T));
}

/**
 * Whether the name still resolves through the ENSv1 registry: its answer changes when a state override gives it another
 * resolver there. Undefined if the node has no state overrides, or the name does not resolve.
 */
async function followsRegistry(chain: Chain, name: string): Promise<boolean | undefined> {
  const hash = namehash(name);
  // The registry's slot 0 maps a node to its owner and resolver. Its own address serves as a resolver with no records.
  const slot = toBeHex(BigInt(keccak256(concat([hash, ZeroHash]))) + 1n, 32);
  const otherResolver = zeroPadValue(ENS_REGISTRY, 32);
  const override = { [ENS_REGISTRY]: { stateDiff: { [slot]: otherResolver } } };
  const call = (to: string, data: string, ...state: object[]): Promise<string | RevertError> =>
    chain.provider
      .send("eth_call", [{ to, data }, toBlockTag(chain.block ?? "latest"), ...state])
      .catch((error: unknown) => {
        if (error instanceof RevertError) return error;
        throw error;
      });

  try {
    if ((await call(ENS_REGISTRY, ENS.encodeFunctionData("resolver", [hash]), override)) !== otherResolver)
      return undefined;
  } catch (error) {
    if (error instanceof NodeRefusal) return undefined;
    throw error;
  }
  const query = UNIVERSAL.encodeFunctionData("resolve", [wireName(name), ENS.encodeFunctionData("addr", [hash])]);
  const actual = await call(UNIVERSAL_RESOLVER, query);
  return actual instanceof RevertError ? undefined : actual !== (await call(UNIVERSAL_RESOLVER, query, override));
}
