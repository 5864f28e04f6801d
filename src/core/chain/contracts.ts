import { type BytesLike, Contract, type FunctionFragment, Interface, type InterfaceAbi, type Result } from "ethers";
import { SitemintError } from "../errors";
import type { Forwarder, MirrorRegistry, Site, SiteMinter, SiteRouter } from "../generated";
import { abis } from "./abis";
import { callAt } from "./rpc/blocks";
import type { Chain } from "./rpc/connect";
import { decodeValues } from "./abi-codec";

interface Contracts {
  Forwarder: Forwarder;
  MirrorRegistry: MirrorRegistry;
  Site: Site;
  SiteMinter: SiteMinter;
  SiteRouter: SiteRouter;
}

/** Reads whatever a stranger's contract or text may return, and fails only with a `SitemintError`. */
export class TolerantInterface extends Interface {
  override decodeFunctionResult(key: FunctionFragment | string, data: BytesLike): Result {
    const fragment = typeof key === "string" ? (this.getFunction(key) as FunctionFragment) : key;
    try {
      return decodeValues(fragment.outputs, data);
    } catch {
      throw new SitemintError("mismatch", "UnexpectedReply", `A contract gave no valid answer to ${fragment.name}().`);
    }
  }
}

const interfaces = new Map<InterfaceAbi, Interface>();

function interfaceFor(abi: InterfaceAbi): Interface {
  const known = interfaces.get(abi) ?? new TolerantInterface(abi);
  interfaces.set(abi, known);
  return known;
}

export function interfaceOf<Name extends keyof Contracts>(name: Name): Contracts[Name]["interface"] {
  return interfaceFor(abis[name]) as Contracts[Name]["interface"];
}

export const SITE = interfaceOf("Site");
export const ROUTER = interfaceOf("SiteRouter");

/** The arguments of the first event of this name that a contract emitted in a transaction. */
export function findEvent(
  receipt: { logs: { address: string; topics: string[]; data: string }[] } | undefined,
  [abi, address]: [Interface, string],
  name: string,
): Result | undefined {
  const topic = abi.getEvent(name)?.topicHash;
  const log = receipt?.logs.find((each) => each.address === address && each.topics[0] === topic);
  return log && abi.decodeEventLog(name, log.data, log.topics);
}

/** For reading, at the chain's block. Writes go through `runPlan`. */
export function contractAt<Name extends keyof Contracts>(chain: Chain, name: Name, address: string): Contracts[Name] {
  return new Contract(address, interfaceOf(name), {
    provider: null,
    call: ({ data }) => callAt(chain, { to: address, data: data ?? "0x" }),
  }) as unknown as Contracts[Name];
}

export function siteContract({ chain, address }: { chain: Chain; address: string }): Site {
  return contractAt(chain, "Site", address);
}

export function routerContract({ chain, collection }: { chain: Chain; collection: { router: string } }): SiteRouter {
  return contractAt(chain, "SiteRouter", collection.router);
}

/** For a read that is started before it is known to be needed. Its failure counts only if it is awaited. */
export function prefetch<T>(read: Promise<T>): Promise<T> {
  read.catch(() => undefined);
  return read;
}

/** Undefined if the contract lacks the function or refuses the call. A failure of the node is still thrown. */
export async function probe<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof SitemintError && (error.kind === "refused" || error.code === "UnexpectedReply"))
      return undefined;
    throw error;
  }
}
