import { namehash, ZeroAddress } from "ethers";
import { probe } from "../contracts";
import { callAt } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { ENS, ENS_REGISTRY, readEns } from "./abi";

export interface NameOwner {
  /** The registry's owner, or the holder of the wrapped name. */
  owner: string;
  wrapper?: { address: string; fuses: bigint; expiry: bigint | undefined };
}

/** Who holds a name in ENSv1. Undefined if nobody does. */
export async function findNameOwner(chain: Chain, name: string): Promise<NameOwner | undefined> {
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
  const owner = (wrapper && holder) ?? listed;
  return owner === ZeroAddress ? undefined : { owner, wrapper };
}
