import { concat, keccak256, namehash, toBeHex, ZeroAddress, ZeroHash, zeroPadValue } from "ethers";
import { RevertError } from "../../../src/core/chain/contract-errors";
import { ENS, ENS_REGISTRY, UNIVERSAL, UNIVERSAL_RESOLVER } from "../../../src/core/chain/ens/abi";
import { findOwnResolver } from "../../../src/core/chain/ens/owner";
import { wireName } from "../../../src/core/chain/ens/resolve";
import { NodeRefusal } from "../../../src/core/chain/rpc/transport";
import type { Node } from "../node";

const BRIDGED_RESOLVER = "function getResolver(bytes) view returns (address)";

/**
 * The name's resolver if the name lives in ENSv2, where the first registry has nothing for it or something stale.
 * For a name that has not moved, the Universal Resolver gives that registry's resolver, or a bridge to it.
 */
export async function resolverInV2(node: Node, name: string, inRegistry = ZeroAddress): Promise<string | undefined> {
  const found = await findOwnResolver(node.chain, name);
  if (!found) return undefined;

  const inV1 =
    (await followsRegistry(node, name)) ??
    (found === inRegistry || (await node.probe<string>(found, BRIDGED_RESOLVER, [wireName(name)])) === inRegistry);
  return inV1 ? undefined : found;
}

/**
 * Whether the name still resolves through the ENSv1 registry: its answer changes when a state override gives it another
 * resolver there. Undefined if the node has no state overrides, or the name does not resolve.
 */
async function followsRegistry(node: Node, name: string): Promise<boolean | undefined> {
  const hash = namehash(name);
  // The registry's slot 0 maps a node to its owner and resolver. Its own address serves as a resolver with no records.
  const slot = toBeHex(BigInt(keccak256(concat([hash, ZeroHash]))) + 1n, 32);
  const otherResolver = zeroPadValue(ENS_REGISTRY, 32);
  const override = { [ENS_REGISTRY]: { stateDiff: { [slot]: otherResolver } } };
  const call = (to: string, data: string, ...state: object[]): Promise<string | RevertError> =>
    node.request<string>("eth_call", [{ to, data }, node.tag, ...state]).catch((error: unknown) => {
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
