// Connects and finds a site in two round trips, where `connect` and then `findSite` take four.
import { AbiCoder, concat, namehash } from "ethers";
import { contractAt, prefetch } from "../chain/contracts";
import { ENS_REGISTRY } from "../chain/ens/abi";
import { parseName } from "../chain/ens/names";
import { findText } from "../chain/ens/resolve";
import { fixedAt } from "../chain/rpc/blocks";
import { type Chain, connectAtHead } from "../chain/rpc/connect";
import type { HttpOptions } from "../chain/rpc/http-transport";
import { SITE_LOCATOR_CODE } from "../generated/locator";
import { describeSite, findSite, type FindSiteOptions, type Site } from "./find";
import { readSnapshot } from "./snapshot";
import { timelockOf } from "./upgrades";

const HINT_TYPES = ["address", "address", "address", "uint256", "address"];

/**
 * The site, with its reads fixed at the newest block. A write through it still moves on to newer blocks.
 * `SiteLocator`'s hint only lets questions be asked sooner. `findSite` decides, as it does with no hint.
 */
export async function connectToSite(options: HttpOptions & Omit<FindSiteOptions, "chain">): Promise<Site> {
  const subname = guessSubname(options);
  const { reply, ...node } = await connectAtHead(options, subname && locatorCall(subname));
  const chain = fixedAt(node.chain, node.head);
  if (subname && reply) {
    try {
      prefetchSite(chain, subname, reply);
    } catch {
      // A node may answer anything.
    }
  }
  return findSite({ chain, site: options.site, parent: options.parent });
}

interface Subname {
  label: string;
  parent: string;
}

/** Undefined for an address, and for text that `findSite` will refuse. */
function guessSubname({ site, parent }: Omit<FindSiteOptions, "chain">): Subname | undefined {
  try {
    const [label = "", ...rest] = parseName(site).split(".");
    const under = rest.join(".") || parseName(parent ?? "");
    return under.includes(".") && !/^0x.{40}$/.test(label) ? { label, parent: under } : undefined;
  } catch {
    return undefined;
  }
}

function locatorCall({ label, parent }: Subname): { data: string } {
  const args = [ENS_REGISTRY, namehash(parent), label];
  return {
    data: concat([SITE_LOCATOR_CODE, AbiCoder.defaultAbiCoder().encode(["address", "bytes32", "string"], args)]),
  };
}

/** Makes the calls that `findSite` and the site's first read will make, which then find their answers waiting. */
function prefetchSite(chain: Chain, { label, parent }: Subname, hint: string): void {
  const [resolver, router, beacon, tokenId, address] = AbiCoder.defaultAbiCoder().decode(HINT_TYPES, hint);
  const collection = { chain, router, parent, wired: true, resolver, beacon };
  const contract = contractAt(chain, "SiteRouter", router);
  const reads = [
    findText(chain, parent, "sitemint.router", resolver),
    contract.parentName(),
    contract.beacon(),
    contract.tokenIdOf(label),
    contract.lookup(label),
    contract.trustedForwarder(),
    timelockOf(chain, beacon),
    readSnapshot(describeSite(collection, address, tokenId, label), { now: 0 }),
  ];
  prefetch(Promise.all(reads));
}
