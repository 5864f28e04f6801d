import { LRUCache } from "lru-cache";
import { parseRequest, type SignedRequest } from "../../../core/execute/request";
import type { Progress } from "../../../core/execute/types";
import { SitemintError } from "../../../core/errors";
import { parseObject } from "../../../core/http/replies";
import type { Site } from "../../../core/site/find";
import {
  decodeSiteOperations,
  previewOperations,
  reducesHarm,
  type SiteOperation,
  versionsIn,
} from "../../../core/site/operations";
import { readSnapshot } from "../../../core/site/snapshot";
import { decodeText } from "../../../core/text/text";
import type { Announcer } from "../chain/announcer";
import type { Context } from "../context";
import type { Claim } from "../spending/budget";
import type { Payer } from "../spending/payer";
import { barBuild } from "../state";
import { type Client, FairQueue, RateLimiter } from "./limits";
import { RoleCache } from "./role-cache";

/** A veto that allows for a linked name's resolver signs 2,850,000, and the link of a very long name 4,400,000. */
const MAX_REQUEST_GAS = 5_000_000;
const REFUSAL_MS = 10_000;
const VOTES = ["approveBuild", "withdrawApproval"];

/** Decides which requests are paid for. The cheapest checks come first, and need no node. */
export class RelayHandler {
  /** By the site's address, in lower case. */
  private readonly roles: Map<string, RoleCache>;
  /** Counts the requests that are refused without a look at their signature. */
  private readonly junkRate: RateLimiter;
  /** Counts only what an account really signed, so a forgery uses up nothing of the account that it names. */
  private readonly accountRate: RateLimiter;
  /** A check takes milliseconds, and only it tells a forgery from a real veto. So none is ever skipped for a rate. */
  private readonly signatureChecks = new FairQueue();
  /** By signature. A request that failed on chain is public and keeps its nonce, so anyone can post it again. */
  private readonly refusals = new LRUCache<string, { error: SitemintError; until: number }>({ max: 1000 });
  /** By account: its request that no node has yet. */
  private readonly sending = new Map<string, { signature: string; hash: Promise<string | undefined> }>();

  constructor(
    private readonly context: Context,
    private readonly payer: Payer,
    announcer: Announcer,
  ) {
    const { sites, clock } = context;
    this.roles = new Map(sites.named.map((site) => [site.address.toLowerCase(), new RoleCache(site, clock)]));
    this.junkRate = new RateLimiter(clock, 5, 20);
    this.accountRate = new RateLimiter(clock, 1, 20);
    announcer.onChange((address) => this.roles.get(address.toLowerCase())?.clear());
  }

  /** Gives the transaction's hash once a node has it, or nothing if the request was on its way already. */
  async handle(body: Uint8Array, client: Client): Promise<string | undefined> {
    const roles = await this.screen(body);
    if (roles instanceof SitemintError) throw this.junkRate.take(client.network) ? roles : tooMany();
    const request = await this.signatureChecks.run(client, () => parseRequest(body));
    if (!request) throw tooMany();

    const { from, signature } = request;
    const earlier = this.sending.get(from);
    if (earlier?.signature === signature) return earlier.hash;
    const refusal = this.recentRefusal(signature);
    if (refusal) throw refusal;
    if (earlier || !this.accountRate.take(from)) throw tooMany();
    const hash = this.send(roles.site, request);
    this.sending.set(from, { signature, hash });
    try {
      return await hash;
    } catch (error) {
      if (error instanceof SitemintError && error.kind !== "network" && error.code !== "RequestOutOfOrder")
        this.refusals.set(signature, { error, until: this.context.clock.now() + REFUSAL_MS });
      throw error;
    } finally {
      this.sending.delete(from);
    }
  }

  /** Turns away junk, strangers and replays, from memory. For any other request it gives its site's roles. */
  private async screen(body: Uint8Array): Promise<RoleCache | SitemintError> {
    const { to, from, nonce, signature } = parseObject(decodeText(body).trim()) ?? {};
    if (typeof to !== "string" || typeof from !== "string")
      return new SitemintError("input", "InvalidRequest", "The body is not a signed request.");
    const roles = this.roles.get(to.toLowerCase());
    const nextNonce = await roles?.nonceOf(from.toLowerCase());
    if (!roles || nextNonce === undefined) return notAllowed();
    if (typeof nonce === "number" && nonce < nextNonce)
      return new SitemintError("refused", "RequestUsed", "The request's nonce has been used.");
    return (typeof signature === "string" && this.recentRefusal(signature.toLowerCase())) || roles;
  }

  private recentRefusal(signature: string): SitemintError | undefined {
    const refusal = this.refusals.get(signature);
    return refusal && refusal.until > this.context.clock.now() ? refusal.error : undefined;
  }

  private async send(site: Site, request: SignedRequest): Promise<string | undefined> {
    const { payer, context } = this;
    if (request.gas > MAX_REQUEST_GAS) {
      const message = `The request asks for over ${MAX_REQUEST_GAS} gas, which is the limit.`;
      throw new SitemintError("input", "LimitExceeded", message);
    }
    const claim = await this.claimFor(site, request);
    if (payer.has(claim.what)) return undefined;

    return new Promise((resolve, reject) => {
      let isAnswered = false;
      const onProgress = ({ step, transaction }: Progress): void => {
        if (step !== "wait" || !transaction) return;
        isAnswered = true;
        resolve(transaction.hash);
      };
      const onFailure = (error: unknown): void => {
        // Its sender has had an answer, so only the log can be told.
        if (isAnswered) throw error;
        reject(error);
      };
      const relayed = payer.relay(site, claim, request, onProgress);
      context.scheduler.inBackground(relayed.then(() => resolve(undefined), onFailure));
    });
  }

  /** Refuses a request that is not worth paying for. Otherwise it says which part of the budget pays. */
  private async claimFor(site: Site, request: SignedRequest): Promise<Claim> {
    const { from, nonce, data } = request;
    const operations = decodeSiteOperations(data);
    const snapshot = await readSnapshot(site, { versions: versionsIn(operations) });
    const { owner, roles } = snapshot;
    if (owner !== from && !Object.values(roles).flat().includes(from)) throw notAllowed();
    const previews = previewOperations(snapshot, from, operations);
    const isProtector = owner === from || roles.guardian.includes(from);
    if (isProtector) this.barVetoedBuilds(site, operations);

    // A request with no operation is a cancellation, whose effect is to use its nonce.
    const effective = operations.filter((_, index) => !previews[index]?.redundant);
    if (operations.length > 0 && effective.length === 0)
      throw new SitemintError("refused", "NoEffect", `The request would change nothing. ${previews[0]?.redundant}`);
    const areAll = (test: (operation: SiteOperation) => boolean): boolean =>
      effective.length > 0 && effective.every(test);
    const isUrgent = areAll((operation) => reducesHarm(operation, snapshot));
    const isVote = roles.reviewer.includes(from) && areAll(({ type }) => VOTES.includes(type));
    // By the signer's roles as well as the calls, or any role could reach the reserve.
    const purpose = isUrgent && isProtector ? "protection" : isVote ? "approval" : "routine";
    // Of two requests with one nonce only one can succeed, so they make one claim.
    return {
      what: `${from} ${nonce}`,
      purpose,
      account: from,
      site: site.address,
      request: isUrgent ? request : undefined,
    };
  }

  /** Even if the veto cannot be sent, the watcher must not be the one to promote its build. */
  private barVetoedBuilds({ address }: Site, operations: SiteOperation[]): void {
    for (const operation of operations) {
      if (operation.type === "veto" || operation.type === "revokeBuild")
        barBuild(this.context.file.state, address, operation.version);
    }
  }
}

function notAllowed(): SitemintError {
  const message = "This relay pays only for calls to its own sites, from accounts with a role there.";
  return new SitemintError("refused", "NotRelayed", message);
}

function tooMany(): SitemintError {
  return new SitemintError("network", "TooManyRequests", "There are too many requests.");
}
