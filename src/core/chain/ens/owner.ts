import { namehash, ZeroAddress } from "ethers";
import { probe } from "../contracts";
import { callAt } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { ENS, ENS_REGISTRY, readEns, UNIVERSAL, UNIVERSAL_RESOLVER } from "./abi";
import { registryResolver, wireName } from "./resolve";

export interface NameOwner {
  /** The registry's owner, or the holder of the wrapped name. */
  owner: string;
  wrapper?: { address: string; fuses: bigint; expiry: bigint | undefined };
}

/** Who holds a name in ENSv1. Undefined if nobody does. */
export async function findNameOwner(chain: Chain, name: string): Promise<NameOwner | undefined> {
  const found = await readOwner(chain, name);
  return found.owner === ZeroAddress ? undefined : found;
}

/** The resolver that ENS's Universal Resolver finds at the name itself, and not above it. It also knows ENSv2. */
export async function findOwnResolver(chain: Chain, name: string): Promise<string | undefined> {
  const data = UNIVERSAL.encodeFunctionData("findResolver", [wireName(name)]);
  const reply = callAt(chain, { to: UNIVERSAL_RESOLVER, data });
  const found = await probe(reply.then((returned) => UNIVERSAL.decodeFunctionResult("findResolver", returned)));
  return found?.offset === 0n && found.resolver !== ZeroAddress ? found.resolver : undefined;
}

/** Why a site at this subname might not get its visitors: the subname has its own resolver or owner in ENS. */
export async function describeShadow(chain: Chain, subname: string): Promise<string | undefined> {
  const [{ owner }, inRegistry, inUniversal] = await Promise.all([
    readOwner(chain, subname),
    registryResolver(chain, subname),
    findOwnResolver(chain, subname),
  ]);
  const resolver = inRegistry ?? inUniversal;
  const causes = [
    ...(resolver ? [`has its own resolver, ${resolver}, so visitors will not reach the site`] : []),
    ...(owner === ZeroAddress ? [] : [`is owned in ENS by ${owner}, who can send its visitors elsewhere`]),
  ];
  if (causes.length === 0) return undefined;
  return `${subname} ${causes.join(", and ")}. Have the parent's owner delete that subname, or choose another label.`;
}

export async function readOwner(chain: Chain, name: string): Promise<NameOwner> {
  const node = namehash(name);
  const listed = await readEns<string>(chain, ENS_REGISTRY, "owner", [node]);
  // Each network has its NameWrapper at another address, so it is known by what it answers.
  const reply = callAt(chain, { to: listed, data: ENS.encodeFunctionData("getData", [node]) });
  const [isWrapper, holder, data] = await Promise.all([
    probe(readEns<boolean>(chain, listed, "canModifyName", [node, listed])),
    probe(readEns<string>(chain, listed, "ownerOf", [node])),
    probe(reply.then((returned) => ENS.decodeFunctionResult("getData", returned))),
  ]);
  const wrapper =
    isWrapper === undefined ? undefined : { address: listed, fuses: data?.fuses ?? 0n, expiry: data?.expiry };
  return { owner: (wrapper && holder) ?? listed, wrapper };
}
