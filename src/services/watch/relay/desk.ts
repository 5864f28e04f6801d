import { decodeSiteOperations } from "../../../core/site/operations";
import { relay } from "../../../core/site/relay";
import { parseRequest, type SignedRequest } from "../../../core/execute/request";
import type { Progress } from "../../../core/execute/types";
import { SitemintError } from "../../../core/errors";
import { parseObject } from "../../../core/http/replies";
import { decodeText } from "../../../core/text/text";
import { Lru } from "../../gateway/lru";
import type { Context } from "../context";
import type { Payer } from "../spending/payer";
import type { Purpose } from "../state";
import { Rates } from "./rates";
import { type Member, Roster } from "./roster";

/** A veto that allows for a linked name's resolver signs 2,850,000. */
const MAX_REQUEST_GAS = 4_000_000;

const REFUSAL_MS = 10_000;

const PROTECTIVE = ["veto", "revokeBuild", "rollback", "revokeRole"];
const VOTES = ["approveBuild", "withdrawApproval"];

/** Decides which requests are paid for. The cheapest checks come first, and need no node. */
export class Desk {
  private readonly rosters: Map<string, Roster>;
  /** Each member has its own at each address, so that a flood in one name does not shut out the others behind a proxy. */
  private readonly ofAddress = new Rates(5, 20);
  private readonly ofAccount = new Rates(1, 20);
  /**
   * Checking a signature takes milliseconds. Forgeries in the name of one kind of member leave the others theirs. Only
   * that check tells a forgery from a Guardian's request, so the manual has a proxy keep strangers out.
   */
  private readonly signatures = new Rates(50, 100);
  /** By signature. A request that failed on chain is public and keeps its nonce, so anyone can post it again. */
  private readonly refusals = new Lru<{ error: SitemintError; until: number }>(1000);
  private readonly underWay = new Map<string, { signature: string; launched: Promise<string | undefined> }>();

  constructor(
    private readonly context: Context,
    private readonly payer: Payer,
  ) {
    this.rosters = new Map(context.sites.named.map((site) => [site.address.toLowerCase(), new Roster(site)]));
  }

  changed(address: string): void {
    this.rosters.get(address.toLowerCase())?.forget();
  }

  /** Gives the transaction's hash once a node has it, or nothing if the request was on its way already. */
  async take(body: Uint8Array, address: string): Promise<string | undefined> {
    const json = parseObject(decodeText(body).trim());
    const [to, from] = [json?.to, json?.from].map((field) => (typeof field === "string" ? field.toLowerCase() : ""));
    const roster = this.rosters.get(to ?? "");
    const member = await roster?.find(from ?? "");
    const refusal = typeof json?.signature === "string" ? this.refusals.get(json.signature.toLowerCase()) : undefined;
    const refused = refusal && refusal.until > performance.now() ? refusal.error : undefined;
    const isFresh = member && !refused && Number(typeof json?.nonce === "number" && json.nonce) >= member.nonce;
    if (!this.ofAddress.take(isFresh ? `${address} ${from}` : address)) throw tooMany();
    if (!to || !from) throw new SitemintError("input", "InvalidRequest", "The body is not a signed request.");
    if (!roster || !member) throw notAllowed();
    if (refused) throw refused;
    // Each request that was ever relayed is public, and must not use up its signer's rate.
    if (!isFresh && typeof json?.nonce === "number")
      throw new SitemintError("refused", "RequestUsed", "The request's nonce has been used.");
    if (!this.signatures.take(rankOf(member))) throw tooMany();

    const request = parseRequest(body);
    const earlier = this.underWay.get(request.from);
    if (earlier?.signature === request.signature) return earlier.launched;
    if (earlier || !this.ofAccount.take(request.from)) throw tooMany();
    const launched = this.send(roster, request);
    this.underWay.set(request.from, { signature: request.signature, launched });
    try {
      return await launched;
    } catch (error) {
      const isFinal = error instanceof SitemintError && error.kind === "refused" && error.code !== "RequestOutOfOrder";
      if (isFinal) this.refusals.set(request.signature, { error, until: performance.now() + REFUSAL_MS });
      throw error;
    } finally {
      this.underWay.delete(request.from);
    }
  }

  private async send(roster: Roster, request: SignedRequest): Promise<string | undefined> {
    const { payer } = this;
    const { sites, loops } = this.context;
    const { from, nonce, gas, data } = request;
    if (gas > MAX_REQUEST_GAS) {
      throw new SitemintError(
        "input",
        "LimitExceeded",
        `The request asks for over ${MAX_REQUEST_GAS} gas, which is the limit.`,
      );
    }
    const calls = decodeSiteOperations(data).map(({ type }) => type);
    const member = (await roster.members()).get(from.toLowerCase());
    if (!member) throw notAllowed();
    // Of two requests with one nonce only one can succeed, so the second is not paid for.
    const claim = { what: `${from} ${nonce}`, purpose: purposeOf(member, calls), account: from };
    if (payer.has(claim.what)) return undefined;

    return new Promise((resolve, reject) => {
      let launched = false;
      const onProgress = ({ step, transaction }: Progress): void => {
        if (step !== "wait" || !transaction) return;
        launched = true;
        resolve(transaction.hash);
      };
      const { chain, collection } = sites;
      loops.run(async () => {
        try {
          await payer.pay(roster.site, claim, (options) =>
            relay({
              ...options,
              chain,
              parent: collection.router,
              request,
              onProgress,
              replaceStuck: payer.mayReplace(claim),
            }),
          );
          resolve(undefined);
        } catch (error) {
          // Its sender has had an answer, so only the log can be told.
          if (launched) throw error;
          reject(error);
        }
      });
    });
  }
}

function rankOf({ roles }: Member): Purpose {
  if (roles.includes("owner") || roles.includes("guardian")) return "protection";
  return roles.includes("reviewer") ? "approval" : "routine";
}

/** By the signer's roles as well as the calls, or a Publisher could reach the reserve with calls that do nothing. */
function purposeOf(member: Member, calls: string[]): Purpose {
  const only = (names: string[]): boolean => calls.length > 0 && calls.every((name) => names.includes(name));
  if (only(PROTECTIVE) && rankOf(member) === "protection") return "protection";
  return only(VOTES) && member.roles.includes("reviewer") ? "approval" : "routine";
}

function notAllowed(): SitemintError {
  return new SitemintError(
    "refused",
    "NotRelayed",
    "This relay pays only for calls to its own sites, from accounts with a role there.",
  );
}

function tooMany(): SitemintError {
  return new SitemintError("network", "TooManyRequests", "There are too many requests.");
}
