import { dnsEncode, type JsonRpcApiProvider, namehash, ZeroAddress } from "ethers";
import { type Contenthash, decodeContenthash } from "../../ipfs/contenthash";
import { SitemintError } from "../../errors";
import { callAt } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { explainRevert, RevertError } from "../contract-errors";
import { prefetch, probe } from "../contracts";
import { ENS, ENS_REGISTRY, readEns, UNIVERSAL, UNIVERSAL_RESOLVER } from "./abi";
import { looksLikeAddress, parseAddress, parseName } from "./names";

const WILDCARD_INTERFACE = "0x9061b923";
const MAX_LABEL_BYTES = 255;

/** The connections on which the Universal Resolver has answered. On others the registry is asked at the same time. */
const withUniversal = new WeakSet<JsonRpcApiProvider>();

export interface Resolution {
  /** Normalised. */
  name: string;
  /** The resolver that answered. */
  resolver: string | undefined;
  contenthash: Contenthash | undefined;
}

interface Answer {
  resolver?: string;
  /** The getter's ABI-encoded result. */
  reply?: string;
}

/**
 * Any ENS name's content hash. A name with no resolver or no hash is not an error.
 * @example
 * ```ts
 * import { resolveName } from "sitemint/core";
 *
 * const { contenthash } = await resolveName({ chain, name: "lantern.eth" });
 * ```
 */
export function resolveName({ chain, name }: { chain: Chain; name: string }): Promise<Resolution> {
  return resolveLikely(chain, name, undefined);
}

/** @param likely The resolver that is expected to answer. At a fixed block, a right guess saves a round trip. */
export async function resolveLikely(chain: Chain, typed: string, likely: string | undefined): Promise<Resolution> {
  const name = parseName(typed);
  const { resolver, value } = await lookUp(chain, name, ["contenthash"], likely);
  return { name, resolver, contenthash: decodeContenthash(value ?? "0x") };
}

/** Empty if the name has no such record. */
export async function resolveText({ chain, name, key }: { chain: Chain; name: string; key: string }): Promise<string> {
  return (await findText(chain, name, key)).value;
}

export async function findText(
  chain: Chain,
  name: string,
  key: string,
  likely?: string,
): Promise<{ resolver?: string; value: string }> {
  const { resolver, value = "" } = await lookUp(chain, parseName(name), ["text", key], likely);
  return { resolver, value };
}

/**
 * The checksummed address of an account that was given as an address or as an ENS name.
 * @example
 * ```ts
 * import { resolveAccount } from "sitemint/core";
 *
 * const address = await resolveAccount({ chain, account: "lantern.eth" });
 * ```
 */
export async function resolveAccount({ chain, account }: { chain: Chain; account: string }): Promise<string> {
  if (looksLikeAddress(account) || !account.includes(".")) return parseAddress(account);
  const name = parseName(account);
  const { value } = await lookUp(chain, name, ["addr"]);
  if (value && value !== ZeroAddress) return value;
  throw new SitemintError("input", "NameHasNoAddress", `${name} resolves to no address on chain ${chain.chainId}.`);
}

export function wireName(name: string): string {
  return dnsEncode(name, MAX_LABEL_BYTES);
}

async function lookUp(
  chain: Chain,
  name: string,
  [getter, ...args]: [string, ...string[]],
  likely?: string,
): Promise<{ resolver?: string; value?: string }> {
  const query = ENS.encodeFunctionData(getter, [namehash(name), ...args]);
  const walk = withUniversal.has(chain.provider) ? undefined : prefetch(registryResolvers(chain, name));
  if (walk && likely && chain.block !== undefined) askResolver(chain, likely, name, query);
  const { resolver, reply } =
    (await askUniversal(chain, name, query)) ??
    (await askRegistry(chain, name, query, await (walk ?? registryResolvers(chain, name))));
  return { resolver, value: reply && reply !== "0x" ? ENS.decodeFunctionResult(getter, reply)[0] : undefined };
}

/** Undefined where the Universal Resolver has no code, which an empty reply shows with no further request. */
async function askUniversal(chain: Chain, name: string, query: string): Promise<Answer | undefined> {
  try {
    const data = UNIVERSAL.encodeFunctionData("resolve", [wireName(name), query]);
    const returned = await callAt(chain, { to: UNIVERSAL_RESOLVER, data });
    if (returned === "0x") return undefined;
    withUniversal.add(chain.provider);
    const [reply, resolver] = UNIVERSAL.decodeFunctionResult("resolve", returned);
    return { resolver, reply };
  } catch (error) {
    if (!(error instanceof RevertError)) throw error;
    const failure = UNIVERSAL.getError(error.data.slice(0, 10).padEnd(10, "0"));
    if (failure && failure.name !== "ResolverError") return {};
    const cause = failure ? explainRevert(UNIVERSAL.decodeErrorResult(failure, error.data).reason) : error;
    if (!lacksGetter(cause)) throw resolverFailed(name, cause);
    return {};
  }
}

/** ENSIP-10: the nearest resolver at or above the name answers, if it is the name's own or takes wildcards. */
export async function answeringResolver(chain: Chain, name: string): Promise<string | undefined> {
  const [own, ...above] = await registryResolvers(chain, name);
  const nearest = above.find(Boolean);
  return own ?? (nearest && (await takesWildcards(chain, nearest)) ? nearest : undefined);
}

/** For the name, and for each name above it. */
function registryResolvers(chain: Chain, name: string): Promise<(string | undefined)[]> {
  const labels = name.split(".");
  return Promise.all(labels.map((_, index) => registryResolver(chain, labels.slice(index).join("."))));
}

async function takesWildcards(chain: Chain, resolver: string): Promise<boolean> {
  return (await probe(readEns<boolean>(chain, resolver, "supportsInterface", [WILDCARD_INTERFACE]))) === true;
}

/** Asks in both ways at once, beside the question of which way counts. */
function askResolver(
  chain: Chain,
  resolver: string,
  name: string,
  query: string,
): { wildcard: Promise<boolean>; byName: Promise<string>; byNode: Promise<string> } {
  return {
    wildcard: prefetch(takesWildcards(chain, resolver)),
    byName: prefetch(readEns<string>(chain, resolver, "resolve", [wireName(name), query])),
    byNode: prefetch(callAt(chain, { to: resolver, data: query })),
  };
}

async function askRegistry(
  chain: Chain,
  name: string,
  query: string,
  resolvers: (string | undefined)[],
): Promise<Answer> {
  const resolver = resolvers.find(Boolean);
  if (!resolver) return {};
  const { wildcard, byName, byNode } = askResolver(chain, resolver, name, query);
  if (!(await wildcard) && !resolvers[0]) return {};
  try {
    return { resolver, reply: await ((await wildcard) ? byName : byNode) };
  } catch (error) {
    if (!lacksGetter(error)) throw resolverFailed(name, error);
    // A resolver that has the getter and reverts is broken, which is not the same as an empty record.
    if (await probe(readEns(chain, resolver, "supportsInterface", [query.slice(0, 10)])))
      throw resolverFailed(name, error);
    return { resolver };
  }
}

/** The resolver that the ENSv1 registry holds for this very name. */
export async function registryResolver(chain: Chain, name: string): Promise<string | undefined> {
  const resolver = await probe(readEns<string>(chain, ENS_REGISTRY, "resolver", [namehash(name)]));
  if (resolver !== undefined) return resolver === ZeroAddress ? undefined : resolver;
  throw new SitemintError("input", "EnsNotFound", `Chain ${chain.chainId} at ${chain.endpoint} has no ENS registry.`);
}

function lacksGetter(error: unknown): boolean {
  return error instanceof RevertError && (error.data === "0x" || error.code === "UnsupportedResolverProfile");
}

function resolverFailed(name: string, error: unknown): unknown {
  if (!(error instanceof RevertError)) return error;
  if (error.code === "OffchainLookup") {
    return new SitemintError("refused", "OffchainName", `${name} keeps its records on a web server, off chain.`);
  }
  return new SitemintError("refused", "ResolverFailed", `The resolver of ${name} failed to answer.`, { cause: error });
}
