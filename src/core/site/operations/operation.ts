import type { Result } from "ethers";
import { roleTitle, SITE_ROLES, type SiteRole } from "../../chain/parse";
import type { Warning } from "../../errors";
import { quote } from "../../text/names";
import type { SiteSnapshot, SiteState } from "../state";

/** One call to one of our contracts, as plain data. `type` is the function's name, and the other keys its arguments. */
interface AnyOperation {
  type: string;
}

/** What an operation would do to a site as it is now. */
export interface Preview {
  /** Why it would change nothing, if so. */
  redundant?: string;
  effects?: string[];
  warnings?: Warning[];
}

export interface PreviewContext {
  site: SiteSnapshot;
  /** The account that the contract sees as the caller. */
  sender: string;
  /** The types of all the operations in the same transaction. */
  batch: string[];
  /** The versions that they veto or revoke. */
  vetoed: number[];
}

export interface VerifyContext extends PreviewContext {
  /** The site at the transaction's block. Undefined if the node failed. */
  after: SiteSnapshot | undefined;
  transactionHash: string;
  /** The arguments of the first event of this name that the site emitted. */
  event(name: string): Result | undefined;
}

/** All that is known about one type of operation. Every method is pure. */
export interface Definition<Operation extends AnyOperation> {
  /** The keys that hold the function's arguments, in order. */
  params: Exclude<keyof Operation, "type">[];
  /** For calldata that is more than the function and its arguments. */
  encode?(operation: Operation): string | undefined;
  decode?(operation: Operation, data: string): Operation;
  /** As an order, such as `Promote v4 of docs.sites.eth`. `subject` is the site's subname, or the parent name. */
  describe(operation: Operation, subject: string): string;
  /** Ends that sentence with the arguments that it leaves out, for a reader who has only the calldata. */
  details?(operation: Operation): string;
  /** Why the account may not make the call for this site. This only explains: the contract decides. */
  whyNot?(site: SiteState, account: string, operation: Partial<Operation>): string | undefined;
}

export interface SiteDefinition<Operation extends AnyOperation> extends Definition<Operation> {
  whyNot(site: SiteState, account: string, operation: Partial<Operation>): string | undefined;
  /** If so, it tips more, may replace a stuck transaction, gets spare gas, and may use a relay's reserve. */
  reducesHarm?(operation: Operation, site: SiteState): boolean;
  /** It must then offer a linked name's resolver its gas, whatever is live when it lands. */
  mayChangeLive?: boolean;
  /** Throws what the contract would let pass without a word. */
  preview(operation: Operation, context: PreviewContext): Preview;
  /** Whether it took effect as previewed, since another transaction may have landed first. Throws if it failed its purpose. */
  verify?(operation: Operation, context: VerifyContext): Warning[];
}

export type Definitions<All extends AnyOperation> = { [Each in All as Each["type"]]: Definition<Each> };
export type SiteDefinitions<All extends AnyOperation> = { [Each in All as Each["type"]]: SiteDefinition<Each> };

export const always = (): boolean => true;
export const anyone = (): undefined => undefined;

/** A `whyNot` for a call that only the owner and these roles may make. */
export function ownerOr(...roles: SiteRole[]): (site: SiteState, account: string) => string | undefined {
  const who = ["the owner", ...roles.map((role) => `a ${roleTitle(SITE_ROLES, SITE_ROLES.indexOf(role))}`)];
  return (site, account) =>
    account === site.owner || roles.some((role) => site.roles[role].includes(account))
      ? undefined
      : `Only ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(who)} can do this.`;
}

export function lapseEffects({ pending }: SiteState): string[] {
  return pending ? [`The pending build, v${pending.version}, lapses.`] : [];
}

export function linkEffects({ link }: SiteState): string[] {
  return link ? [`The site passes the change on to its linked name, ${quote(link.name)}.`] : [];
}

/** A `verify` for a change that is meant to stop builds. It warns of any that got past it by landing first. */
export function warnOfRacingBuilds(_: unknown, { site, after, batch }: VerifyContext): Warning[] {
  if (!after || batch.some((type) => type === "publish" || type === "promote" || type === "rollback")) return [];
  const { live, pending } = after;
  const warnings: Warning[] = [];
  if (live && live.version !== site.live?.version && !batch.includes("veto")) {
    const message = `v${live.version} went live just before this change. Check it, and veto it if it should not be live.`;
    warnings.push({ code: "WentLiveFirst", message });
  }
  if (pending && pending.version !== site.pending?.version) {
    const message = `v${pending.version} was published just before this change, and is pending. Check when it can be promoted.`;
    warnings.push({ code: "PublishedFirst", message });
  }
  return warnings;
}
