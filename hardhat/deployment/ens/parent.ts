import { id, namehash, ZeroAddress } from "ethers";
import { probe } from "../../../src/core/chain/contracts";
import { ENS_REGISTRY, ETH_REGISTRAR } from "../../../src/core/chain/ens/abi";
import { findExpiry } from "../../../src/core/chain/ens/expiry";
import { findNameOwner } from "../../../src/core/chain/ens/owner";
import { answeringResolver, registryResolver, resolveText } from "../../../src/core/chain/ens/resolve";
import type { Node } from "../node";
import { resolverInV2 } from "../../../src/core/chain/ens/v2";

const CANNOT_SET_RESOLVER = 8n;

/** Where a name's resolver is set, and by whom. */
export type NameControl =
  | { kind: "registry" | "wrapper"; contract: string; owner: string; resolverLocked: boolean }
  | { kind: "v2" }
  | { kind: "none" };

export interface Parent {
  name: string;
  control: NameControl;
  /** The resolver that answers for the name, behind any bridge. It may be a wildcard further up, or zero. */
  resolver: string;
  /** What the name gives for the text record `sitemint.router`, when resolved as a client would. */
  router: string | undefined;
  /** When it or a name above it first expires, in Unix seconds. Undefined if it cannot be read. */
  expiry: bigint | undefined;
}

export async function readParent(node: Node, name: string): Promise<Parent> {
  const inRegistry = await registryResolver(node.chain, name);
  const inV2 = await resolverInV2(node.chain, name, inRegistry);
  const router = await probe(resolveText({ chain: node.chain, name, key: "sitemint.router" }));
  return {
    name,
    control: inV2 ? { kind: "v2" } : await controlInV1(node, name),
    resolver: inV2 ?? inRegistry ?? (await answeringResolver(node.chain, name)) ?? ZeroAddress,
    router: router || undefined,
    expiry: inV2 ? undefined : await findExpiry(node.chain, name),
  };
}

/** Whether `account` may set the name's resolver, as its owner or as an operator. */
export async function canSetResolver(
  node: Node,
  { name, control }: Pick<Parent, "name" | "control">,
  account: string,
): Promise<boolean> {
  if (control.kind === "wrapper") {
    const canModify = "function canModifyName(bytes32, address) view returns (bool)";
    return node.read(control.contract, canModify, [namehash(name), account]);
  }
  if (control.kind !== "registry") return false;
  const isOperator = "function isApprovedForAll(address, address) view returns (bool)";
  return control.owner === account || node.read(control.contract, isOperator, [control.owner, account]);
}

/** Whether `account` controls the name or could take it back, through a name above it or as the `.eth` registrant. */
export async function canRedirect(node: Node, parent: Parent, account: string): Promise<boolean> {
  if (parent.control.kind === "v2") return false;
  for (let name = parent.name; name.includes("."); name = name.slice(name.indexOf(".") + 1)) {
    if (await canSetResolver(node, { name, control: await controlInV1(node, name) }, account)) return true;
  }
  const [label = "", top] = parent.name.split(".").slice(-2);
  return (
    top === "eth" &&
    account === (await node.probe(ETH_REGISTRAR, "function ownerOf(uint256) view returns (address)", [id(label)]))
  );
}

async function controlInV1(node: Node, name: string): Promise<NameControl> {
  const { owner, wrapper } = (await findNameOwner(node.chain, name)) ?? {};
  if (!owner) return { kind: "none" };
  if (!wrapper) return { kind: "registry", contract: ENS_REGISTRY, owner, resolverLocked: false };
  return {
    kind: "wrapper",
    contract: wrapper.address,
    owner,
    resolverLocked: (wrapper.fuses & CANNOT_SET_RESOLVER) !== 0n,
  };
}
