import { concat, type Result } from "ethers";
import { SitemintError } from "../errors";
import { ROUTER, SITE } from "./calls";
import { chainTime } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { contractAt, interfaceOf, probe, routerContract, siteContract } from "../chain/contracts";
import { type Callee, decodeCalls, describeCall } from "./describe-call";
import { type Collection, contractRecord, findCollection, findSite, type Site, vouchedCollection } from "../site/find";
import { confirmLive } from "../site/go-live";
import type { NewerOptions } from "../site/older-work";
import { watchingForBuilds } from "../site/recovery";
import { formatTime } from "../chain/parse";
import { checkRelayed, confirmRelayed, endsRole, reducesHarm } from "./relayed-calls";
import { parseRequest, type SignedRequest } from "./request";
import { estimateGas, MAX_GAS } from "../tx/gas";
import { defineWrite } from "./define";
import type { Write } from "./write";
import type { WriteOptions, WriteResult } from "./types";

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

interface Target {
  collection: Collection;
  callee: Callee;
  site?: Site;
}

const SIGN_AGAIN = "Have it signed again.";
const FORWARDING_GAS = 150_000;

/**
 * Sends, and pays for, a request that someone else signed. What it does is read from its calldata alone.
 * @example
 * ```ts
 * import { relay } from "sitemint/core";
 *
 * export const send = (file: string) => relay({ chain, via, request: file, parent: "sites.eth" });
 * ```
 */
export const relay = defineWrite(async (write: Write, options: RelayOptions): Promise<RelayResult> => {
  const { chain } = options;
  if (write.via.mode === "sign") {
    throw new SitemintError("input", "AlreadySigned", "A request that is signed cannot be signed again.", {
      remedy: "Send it, or try it in a dry run.",
    });
  }
  const request = parseRequest(options.request);
  const { collection, callee, site } = await findTarget(chain, request, options.parent);
  const orders = describeCall(callee, request.data);
  await checkCurrent(chain, request);
  await simulateInner(chain, request);
  const calls = decodeCalls(callee.abi, request.data);
  const about = { signer: request.from, site: site?.name, expiresAt: request.deadline };
  const older = site && (await checkRelayed(write, write.at(site), { calls, signer: request.from }, options));
  if (older) return { ...write.unchanged(older.reason), ...about };
  const urgent = site !== undefined && calls.some(reducesHarm);

  if (!collection.wired) {
    const message = `ENS does not name the router ${collection.router} for ${collection.parent}.`;
    write.warn({ code: "NotResolved", message });
  }
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...request, value: 0 }]);
  const [only, second] = orders;
  const single = second === undefined ? only : undefined;
  const submit = (): Promise<WriteResult> =>
    write.submit({
      summary:
        single ??
        (only
          ? `Make ${orders.length} changes to ${callee.name}`
          : `Cancel request number ${request.nonce} of ${request.from}`),
      effects: [
        ...(single ? [] : orders.map((order) => `${order}.`)),
        `${request.from} signed it, and it is valid until ${formatTime(request.deadline)}.`,
      ],
      // An estimate covers only what the call needs now, and not all that its signer allowed for.
      steps: [{ to: request.forwarder, data, minGas: urgent ? request.gas + FORWARDING_GAS : undefined }],
      site: site?.address,
      urgent: urgent && options.replaceStuck !== false,
    });
  const result = await (site && single && calls.some(endsRole)
    ? watchingForBuilds(write, write.at(site), submit)
    : submit());

  if (site) await confirmRelayed(write, site, calls);
  const event = (name: string): Result | undefined => site && write.event(SITE, site.address, name);
  const published = event("BuildPublished");
  if (site && (event("LiveVersionSet") || published?.promotableAt === 0n)) await confirmLive(write, site);
  const relayed = { ...result, ...about };
  if (!published) return relayed;
  const [version, promotableAt] = [Number(published.version), Number(published.promotableAt) || undefined];
  relayed.effects.push(
    `The build is v${version}, ${promotableAt ? `pending until ${formatTime(promotableAt)}` : "live"}.`,
  );
  return { ...relayed, version, status: promotableAt ? "pending" : "live", promotableAt };
});

/** The relayer pays for whatever code the file names, so both of its addresses must be a collection's own. */
export async function findTarget(chain: Chain, request: SignedRequest, parent: string | undefined): Promise<Target> {
  const { chainId, to, forwarder, gas } = request;
  if (chainId !== chain.chainId) {
    const message = `The request is for chain ${chainId}, and ${chain.endpoint} is on chain ${chain.chainId}.`;
    throw new SitemintError("input", "WrongChain", message, { remedy: "Use a node of the request's chain." });
  }
  const target = await identify(chain, to, parent);
  const trusted = target && (await routerContract({ chain, collection: target.collection }).trustedForwarder());
  if (target && trusted === forwarder && gas <= MAX_GAS) return target;
  const problem = !target
    ? `is for ${to}, which is no Sitemint contract${parent === undefined ? "" : " of the given parent"} on this chain`
    : trusted === forwarder
      ? "asks for more gas than a transaction may use"
      : `names ${forwarder} as the forwarder, which is ${trusted}`;
  throw new SitemintError("input", "InvalidRequest", `The request ${problem}.`, {
    remedy: "Do not relay it. Check the node, and where the file came from.",
  });
}

async function identify(chain: Chain, to: string, parent: string | undefined): Promise<Target | undefined> {
  const contract = siteContract({ chain, address: to });
  const [router = to, tokenId] = await Promise.all([probe(contract.router()), probe(contract.tokenId())]);
  if (tokenId !== undefined) {
    const site = await findSite({ chain, site: to, parent });
    return { collection: site.collection, site, callee: { abi: SITE, name: site.name, isSite: true } };
  }

  const collection = await (parent === undefined
    ? vouchedCollection(chain, router)
    : findCollection({ chain, parent }));
  if (collection?.router !== router) return undefined;
  if (to !== router && to !== (await contractRecord(chain, collection.parent, "mirrors"))) return undefined;
  const abi = to === router ? ROUTER : interfaceOf("MirrorRegistry");
  return { collection, callee: { abi, name: collection.parent, isSite: false } };
}

async function checkCurrent(chain: Chain, { forwarder, from, nonce, deadline }: SignedRequest): Promise<void> {
  const [next, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  if (nonce < next) {
    const message = `The request was already relayed, or another request of ${from} took its place.`;
    throw new SitemintError("refused", "RequestUsed", message, {
      remedy: "If its change is missing, have it signed again.",
    });
  }
  if (deadline < now) {
    throw new SitemintError("refused", "RequestExpired", `The request expired at ${formatTime(deadline)}.`, {
      remedy: SIGN_AGAIN,
    });
  }
  if (nonce > next) {
    const message = `The request is number ${nonce} of ${from}, and number ${next} must come first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message, { remedy: "Relay the earlier request first." });
  }
}

/** The Forwarder reports every refusal as `FailedCall`, so its call is first made as it would make it. */
async function simulateInner(chain: Chain, { forwarder, to, data, from, gas }: SignedRequest): Promise<void> {
  const call = { to, data: concat([data, from]) };
  const needed = await estimateGas(chain, forwarder, call);
  if (needed <= gas + intrinsicGas(call.data)) return;
  const message = `The request allows ${gas} gas, and its call now needs about ${needed}.`;
  throw new SitemintError("refused", "InsufficientGas", message, { remedy: SIGN_AGAIN });
}

/** The most that an estimate holds for the transaction itself, which a forwarded call does not pay (EIP-7623). */
function intrinsicGas(data: string): number {
  return 21_000 + (data.length / 2) * 40;
}
