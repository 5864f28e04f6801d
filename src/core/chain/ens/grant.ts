import { namehash } from "ethers";
import { SitemintError } from "../../errors";
import { callAt } from "../rpc/blocks";
import { recentLogs } from "../rpc/logs";
import type { Chain } from "../rpc/connect";
import { probe } from "../contracts";
import { registryResolver, type Resolution, wireName } from "./resolve";
import { ENS, readEns } from "./abi";
import { findNameOwner } from "./owner";
import type { Call } from "../../tx/gas";

/** The narrowest grant that lets a site's name writer set one name's content hash. */
export interface NameGrant {
  method: "approve" | "setAuthorisation" | "grantRootRoles";
  /** What the writer is then allowed, as a sentence. */
  reach: string;
}

export interface GrantPlan extends NameGrant {
  call: Call;
  /** The one account whose grant counts. Undefined where only the resolver can tell who that is. */
  owner?: string;
}

/** A name at one resolver, and the account that is to write there. */
export interface NameTarget {
  chain: Chain;
  name: string;
  resolver: string;
  writer: string;
}

const PERMISSIONED_INTERFACE = "0xc5d7badd";
const CONTENTHASH_ROLE = 1n << 8n;

/**
 * The resolver that holds the name's records. For a name that is still in ENSv1, the Universal Resolver may report
 * a bridge that only reads, and for one that has moved to ENSv2 the registry's entry is stale.
 */
export async function findRealResolver(chain: Chain, resolution: Resolution, writer: string): Promise<string> {
  const { name, resolver: reported, contenthash } = resolution;
  if (reported && (await grantMethod({ chain, name, resolver: reported, writer }))) return reported;
  const listed = await registryResolver(chain, name);
  const held = listed && (await probe(readEns<string>(chain, listed, "contenthash", [namehash(name)])));
  const resolver = held === (contenthash?.hex ?? "0x") ? listed : reported;
  if (resolver) return resolver;
  throw new SitemintError("input", "NameHasNoResolver", `${name} has no resolver that holds a content hash.`);
}

/** Whether the resolver would take a content hash from `account`, through the setter that the name writer uses. */
export async function canWrite(target: NameTarget, account = target.writer): Promise<boolean> {
  const { chain, name, resolver } = target;
  if ((await chain.provider.getCode(resolver)) === "0x") return false;
  const data = (await isPermissioned(target))
    ? ENS.encodeFunctionData("setContenthash(bytes,bytes)", [wireName(name), "0x"])
    : ENS.encodeFunctionData("setContenthash(bytes32,bytes)", [namehash(name), "0x"]);
  return (await probe(callAt(chain, { from: account, to: resolver, data }))) !== undefined;
}

/** @param sender The account that is likely to give the grant. */
export async function planGrant(target: NameTarget, sender: string): Promise<GrantPlan> {
  const { name, resolver, writer } = target;
  const method = await grantMethod(target);
  if (!method) throw unsupported(`The resolver of ${name}, ${resolver}, offers no grant for one name's content hash.`);
  if (method === "grantRootRoles") {
    const reach = `The grant covers the content hash of every name on the resolver ${resolver}, and no other record.`;
    return { method, reach, call: { to: resolver, data: ENS.encodeFunctionData(method, [CONTENTHASH_ROLE, writer]) } };
  }

  const owner = await obeyedOwner(target, sender);
  const reach = `The grant covers every record of ${name} for as long as ${owner ?? "its owner"} owns it.`;
  return {
    method,
    reach,
    owner,
    call: { to: resolver, data: ENS.encodeFunctionData(method, [namehash(name), writer, true]) },
  };
}

/** The call that ends a grant, which only the account that could give it can make. */
export function withdrawalOf({ name, resolver, writer }: NameTarget, { method }: NameGrant): Call & { method: string } {
  const [called, args] =
    method === "grantRootRoles"
      ? ["revokeRootRoles", [CONTENTHASH_ROLE, writer]]
      : [method, [namehash(name), writer, false]];
  return { to: resolver, data: ENS.encodeFunctionData(called, args), method: called };
}

/** The accounts that were ever granted this name on the resolver, as far as the node's logs reach. Newest first. */
export async function findGrantees({ chain, name, resolver }: NameTarget): Promise<string[]> {
  const events = ["Approved", "AuthorisationChanged"].map((event) => ENS.getEvent(event)?.topicHash ?? "");
  const { logs } = await recentLogs(chain, { address: resolver, topics: [events, namehash(name)] });
  return [...new Set(logs.flatMap((log): string[] => ENS.parseLog(log)?.args.delegate ?? []).reverse())];
}

export async function mayGrant(
  target: NameTarget,
  { method, owner, call }: GrantPlan,
  account: string,
): Promise<boolean> {
  if (owner) return owner === account;
  if (method !== "grantRootRoles") return canWrite(target, account);
  return (await probe(callAt(target.chain, { ...call, from: account }))) !== undefined;
}

/**
 * These resolvers take a grant from anybody and honour only the owner's, so a wrong one would fail unnoticed.
 * Undefined if the resolver obeys another than the first registry names, as it does after a move to ENSv2.
 */
async function obeyedOwner(target: NameTarget, sender: string): Promise<string | undefined> {
  const { chain, name, resolver } = target;
  const { owner } = (await findNameOwner(chain, name)) ?? {};
  if (owner && (await canWrite(target, owner))) return owner;
  const [obeysSender, listed] = await Promise.all([canWrite(target, sender), registryResolver(chain, name)]);
  if (obeysSender || listed !== resolver) return undefined;
  if (!owner) throw new SitemintError("input", "NameHasNoOwner", `Nobody owns ${name}.`);
  throw unsupported(
    `The resolver ${resolver} does not obey ${owner}, who owns ${name}. Older ones know no wrapped names.`,
  );
}

async function grantMethod(target: NameTarget): Promise<NameGrant["method"] | undefined> {
  const { chain, name, resolver, writer } = target;
  const has = async (method: string, args: unknown[]): Promise<boolean> =>
    (await probe(readEns(chain, resolver, method, args))) !== undefined;
  if (await isPermissioned(target)) return "grantRootRoles";
  if (await has("isApprovedFor", [writer, namehash(name), writer])) return "approve";
  return (await has("authorisations", [namehash(name), writer, writer])) ? "setAuthorisation" : undefined;
}

/** An ENSv2 resolver, whose one grant covers every name on it. */
export async function isPermissioned({ chain, resolver }: NameTarget): Promise<boolean> {
  return (await probe(readEns<boolean>(chain, resolver, "supportsInterface", [PERMISSIONED_INTERFACE]))) === true;
}

function unsupported(message: string): SitemintError {
  return new SitemintError("refused", "ResolverUnsupported", message, {
    remedy: "Give the name the current public resolver in the ENS app, then link it.",
  });
}
