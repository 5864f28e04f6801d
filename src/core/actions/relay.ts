import { concat } from "ethers";
import { contractAt, findEvent, interfaceOf, probe, routerContract, SITE, siteContract } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import type { Chain } from "../chain/rpc/connect";
import { SitemintError, type Warning } from "../errors";
import { type ChainSnapshot, readChainSnapshot, type WriteContext } from "../execute/context";
import { isSigned } from "../execute/mode";
import type { WritePlan } from "../execute/plan";
import { parseRequest, type SignedRequest } from "../execute/request";
import { defineWrite, retryIfBehind, runPlan } from "../execute/run";
import type { WriteOptions, WriteResult } from "../execute/types";
import { decodeContenthash } from "../ipfs/contenthash";
import { estimateGas, MAX_GAS } from "../tx/gas";
import {
  type Collection,
  contractRecord,
  findCollection,
  findSite,
  type Site,
  findTrustedCollection,
} from "../site/find";
import { hasOutdatedForwarder, outdatedForwarderWarning } from "../site/forwarder";
import { checkOrder, type NewerOptions, type OrderCheck, unknownOrderWarning } from "./older-work";
import {
  type ContractName,
  decodeSiteOperations,
  describeCalldata,
  type SiteOperation,
  versionsIn,
} from "../site/operations";
import { planNothing, planOperations, type SitePlan } from "../site/plan";
import type { SnapshotOptions } from "../site/snapshot";
import { refuseRevoked, type SiteSnapshot } from "../site/state";
import { readPlanInput, runSitePlan } from "./site-write";

export interface RelayOptions extends WriteOptions, NewerOptions {
  chain: Chain;
  /** What a write that was signed gave, or its file, as text or bytes. */
  request: SignedRequest | string | Uint8Array;
  /** Relay only for this parent name or router. */
  parent?: string;
  /** Relay a build whose content was revoked. */
  force?: boolean;
  /** With false, not even a veto or a rollback takes the nonce of the key's stuck transaction. */
  replaceStuck?: boolean;
}

export type RelayResult = WriteResult & {
  signer: string;
  /** The subname, if the request is for a site's own contract. */
  site?: string;
  /** In Unix seconds. */
  expiresAt: number;
  /** The build that the request published, once it is sent. */
  version?: number;
  status?: "live" | "pending";
  /** In Unix seconds, if that build is pending. */
  promotableAt?: number;
};

/** The contract that a request calls. */
interface Callee {
  collection: Collection;
  contract: ContractName;
  site?: Site;
}

const SIGN_AGAIN = "Have it signed again.";
/** What the forwarder adds to a signer's first request under the dearest fork's prices, with the 64th that it keeps back. */
const FORWARDING_GAS = 200_000;

/**
 * Sends, and pays for, a request that someone else signed. What it does is read from its calldata alone.
 * @example
 * ```ts
 * import { relay } from "sitemint/core";
 *
 * export const send = (file: string) => relay({ chain, via, request: file, parent: "sites.eth" });
 * ```
 */
export const relay = defineWrite(async (write: WriteContext, options: RelayOptions): Promise<RelayResult> => {
  if (isSigned(write.via)) {
    throw new SitemintError("input", "AlreadySigned", "A request that is signed cannot be signed again.");
  }
  const request = parseRequest(options.request);
  const { head, ...callee } = await retryIfBehind(write, await readChainSnapshot(write), ({ chain }) =>
    findCallee(chain, request, options.parent),
  );
  const { site } = callee;
  const about = { signer: request.from, site: site?.name, expiresAt: request.deadline };
  if (!site) return { ...(await runPlan(write, (at) => planForward(at, request, callee), { head })).result, ...about };

  const planAt = (at: ChainSnapshot): Promise<SitePlan> => planForwardToSite(at, request, { ...callee, site }, options);
  const { result, receipt } = await runSitePlan(write, site, planAt, { head });
  const published = findEvent(receipt, [SITE, site.address], "BuildPublished");
  if (!published) return { ...result, ...about };
  const [version, promotableAt] = [Number(published.version), Number(published.promotableAt) || undefined];
  const landed = `The build is v${version}, ${promotableAt ? `pending until ${formatTime(promotableAt)}` : "live"}.`;
  const effects = [...result.effects, landed];
  return { ...result, ...about, effects, version, status: promotableAt ? "pending" : "live", promotableAt };
});

/** The relayer pays for whatever code the file names, so both of its addresses must be a collection's own. */
export async function findCallee(chain: Chain, request: SignedRequest, parent: string | undefined): Promise<Callee> {
  const { chainId, to, forwarder } = request;
  if (chainId !== chain.chainId) {
    const message = `The request is for chain ${chainId}, and ${chain.endpoint} is on chain ${chain.chainId}.`;
    throw new SitemintError("input", "WrongChain", message, { remedy: "Use a node of the request's chain." });
  }
  const callee = await identify(chain, to, parent);
  if (!callee) {
    const among = parent === undefined ? "" : " of the given parent";
    throw invalidRequest(`is for ${to}, which is no Sitemint contract${among} on this chain`);
  }
  const trusted = await routerContract({ chain, collection: callee.collection }).trustedForwarder();
  if (trusted !== forwarder) throw invalidRequest(`names ${forwarder} as the forwarder, which is ${trusted}`);
  return callee;
}

/** The builds that the checks of these operations need. A veto needs no history, and a rollback can do without. */
function buildsNeededBy(operations: SiteOperation[]): SnapshotOptions {
  const has = (...types: SiteOperation["type"][]): boolean => operations.some(({ type }) => types.includes(type));
  const history = has("publish") ? "required" : has("promote", "rollback", "approveBuild") ? "optional" : undefined;
  return { versions: versionsIn(operations), history };
}

export function requestUsed(from: string, remedy: string, cause?: unknown): SitemintError {
  const message = `The request was already relayed, or another request of ${from} took its place.`;
  return new SitemintError("refused", "RequestUsed", message, { remedy, cause });
}

async function identify(chain: Chain, to: string, parent: string | undefined): Promise<Callee | undefined> {
  const contract = siteContract({ chain, address: to });
  const [router = to, tokenId] = await Promise.all([probe(contract.router()), probe(contract.tokenId())]);
  if (tokenId !== undefined) {
    const site = await findSite({ chain, site: to, parent });
    return { collection: site.collection, contract: "Site", site };
  }

  const collection = await (parent === undefined
    ? findTrustedCollection(chain, router)
    : findCollection({ chain, parent }));
  if (collection?.router !== router) return undefined;
  if (to === router) return { collection, contract: "SiteRouter" };
  const mirrors = await contractRecord(chain, collection.parent, "mirrors");
  return to === mirrors ? { collection, contract: "MirrorRegistry" } : undefined;
}

/** The call to the forwarder, once the request is known to be good at this block. */
async function planForward(head: ChainSnapshot, request: SignedRequest, callee: Callee): Promise<WritePlan> {
  const { collection, contract, site } = callee;
  const subject = site?.name ?? collection.parent;
  const orders = describeCalldata(contract, subject, request.data);
  await requireUsable(head, request);
  await simulateInnerCall(head.chain, request);

  const [first = `Cancel request number ${request.nonce} of ${request.from}`] = orders;
  const isBatch = orders.length > 1;
  const message = `ENS does not name the router ${collection.router} for ${collection.parent}.`;
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...request, value: 0 }]);
  return {
    summary: isBatch ? `Make ${orders.length} changes to ${subject}` : first,
    effects: [
      ...(isBatch ? orders.map((order) => `${order}.`) : []),
      `${request.from} signed it, and it is valid until ${formatTime(request.deadline)}.`,
    ],
    warnings: collection.wired ? [] : [{ code: "NotResolved", message }],
    steps: [{ to: request.forwarder, data }],
  };
}

/** A site may have changed since a request was signed, so its operations get the checks that their signer's did. */
async function planForwardToSite(
  head: ChainSnapshot,
  request: SignedRequest,
  callee: Callee & { site: Site },
  options: RelayOptions,
): Promise<SitePlan> {
  const forward = await planForward(head, request, callee);
  const operations = decodeSiteOperations(request.data);
  const { snapshot, site } = await readPlanInput(callee.site, head, buildsNeededBy(operations));
  // Even a request that changes nothing is sent, since its signer's later ones need its nonce to be used.
  const direct = planOperations(snapshot, request.from, operations, { evenIfRedundant: true });
  const warnings: Warning[] = [...direct.warnings, ...forward.warnings];
  for (const operation of operations) {
    if (operation.type !== "publish") continue;
    const order = await checkPublish(snapshot, operation, request.buildCount, options);
    if (order.superseded) return planNothing(snapshot, request.from, order.superseded.reason);
    warnings.push(...order.warnings);
  }
  if (direct.urgent && (await hasOutdatedForwarder(site))) warnings.push(outdatedForwarderWarning());

  // An estimate covers only what the call needs now, and not all that its signer allowed for.
  const minGas = direct.urgent ? request.gas + FORWARDING_GAS : undefined;
  const steps = forward.steps.map((step) => ({ ...step, minGas }));
  return { ...direct, ...forward, steps, warnings, keepsStuck: options.replaceStuck === false };
}

async function checkPublish(
  site: SiteSnapshot,
  publish: { contenthash: string; commit: string },
  signedAfter: number | undefined,
  options: RelayOptions,
): Promise<OrderCheck> {
  const [contenthash, commit] = [decodeContenthash(publish.contenthash), publish.commit.slice(2)];
  if (!contenthash) return { warnings: [] };
  if (!options.force) refuseRevoked(site, contenthash);
  const order = await checkOrder(options, { contenthash, commit, signedAfter }, site);
  // An older Sitemint's request does not say when it was signed, so with no commit nothing tells its age.
  const current = site.pending ?? site.live;
  const isUndated = !commit && signedAfter === undefined && !order.superseded && order.warnings.length === 0;
  return isUndated && current ? { warnings: [unknownOrderWarning(commit, current)] } : order;
}

async function requireUsable({ chain, now }: ChainSnapshot, request: SignedRequest): Promise<void> {
  const { forwarder, from, nonce, deadline } = request;
  const next = await contractAt(chain, "Forwarder", forwarder).nonces(from);
  if (nonce < next) throw requestUsed(from, "If its change is missing, have it signed again.");
  if (deadline < now) {
    const message = `The request expired at ${formatTime(deadline)}.`;
    throw new SitemintError("refused", "RequestExpired", message);
  }
  if (nonce > next) {
    const message = `The request is number ${nonce} of ${from}, and number ${next} must come first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message, { remedy: "Relay the earlier request first." });
  }
}

/** The Forwarder reports every refusal as `FailedCall`, so its call is first made as it would make it. */
async function simulateInnerCall(chain: Chain, { forwarder, to, data, from, gas }: SignedRequest): Promise<void> {
  const call = { to, data: concat([data, from]) };
  const needed = await estimateGas(chain, forwarder, call);
  // From the Amsterdam fork on, new storage is charged outside the cap, so an honest request can be over it.
  if (gas > MAX_GAS && (needed <= MAX_GAS || gas > 2 * needed))
    throw invalidRequest("asks for more gas than a transaction may use");
  if (needed <= gas + intrinsicGas(call.data)) return;
  const message = `The request allows ${gas} gas, and its call now needs about ${needed}.`;
  throw new SitemintError("refused", "InsufficientGas", message, { remedy: SIGN_AGAIN });
}

/** The most that an estimate holds for the transaction itself, which a forwarded call does not pay (EIP-7623). */
function intrinsicGas(data: string): number {
  return 21_000 + (data.length / 2) * 40;
}

function invalidRequest(problem: string): SitemintError {
  return new SitemintError("input", "InvalidRequest", `The request ${problem}.`, {
    remedy: "Do not relay it. Check the node, and where the file came from.",
  });
}
