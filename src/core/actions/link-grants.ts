// The steps that give and withdraw a name writer's grant on an ENS resolver.
import { probe } from "../chain/contracts";
import { canWrite, type GrantPlan, mayGrant, type NameTarget, planGrant, withdrawalOf } from "../chain/ens/grant";
import { callAt } from "../chain/rpc/blocks";
import { ignoreUnlessNetwork, SitemintError } from "../errors";
import type { WriteContext } from "../execute/context";
import { isSigned } from "../execute/mode";
import { senderOf, type Step, type WritePlan } from "../execute/plan";
import { quote } from "../text/names";
import { type AnySigner, openAccount } from "../tx/account";
import type { Call } from "../tx/gas";

export type PlanPart = Pick<WritePlan, "steps" | "effects" | "warnings">;

export const NO_CHANGE: PlanPart = { steps: [], effects: [], warnings: [] };

export function joinParts(...parts: PlanPart[]): PlanPart {
  return {
    steps: parts.flatMap(({ steps }) => steps),
    effects: parts.flatMap(({ effects }) => effects),
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

/** Throws unless the sender or `nameSigner` can give the grant. */
export async function planGrantStep(
  write: WriteContext,
  target: NameTarget,
  grant: GrantPlan,
  nameSigner?: AnySigner,
): Promise<PlanPart> {
  const { name, resolver, writer } = target;
  const step = await asNameOwner(write, target, grant, grant.call, nameSigner);
  if (step) {
    const effects = [
      `The site's name writer, ${writer}, is granted by ${grant.method} on the resolver ${resolver}.`,
      `${grant.reach} The writer's own code can set nothing but a content hash, and only until the token moves.`,
    ];
    return { steps: [step], effects, warnings: [] };
  }
  const isOwn = await mayGrant(target, grant, write.from);
  const problem = isOwn ? "a resolver takes no relayed request" : `${write.from} cannot give it`;
  const message = `${name} needs a grant from ${whoGrants(grant)} and ${problem}.`;
  throw new SitemintError("refused", "NameGrantMissing", message, {
    remedy: `Have that account grant the site's name writer, ${writer}, by ${grant.method} on ${resolver}, then link.`,
  });
}

/**
 * Withdraws the writer's grant if the sender or `nameSigner` can, and otherwise warns that it stays. A name or a resolver
 * that is broken must not stop an unlink, so it counts as having no grant.
 * @param siteName The subname of the writer's site.
 */
export async function planWithdrawal(
  write: WriteContext,
  target: NameTarget,
  siteName: string,
  nameSigner?: AnySigner,
): Promise<PlanPart> {
  const { name, resolver, writer } = target;
  const grant = await findGrant(target, write.from).catch(ignoreUnlessNetwork);
  if (!grant) return NO_CHANGE;
  const { method, ...call } = withdrawalOf(target, grant);
  const step = await asNameOwner(write, target, grant, call, nameSigner);
  const subject = `The grant to ${writer}, the name writer of ${siteName}, on the resolver ${resolver}`;
  const isTaken = step && (await probe(callAt(target.chain, { ...call, from: senderOf(write, step) }))) !== undefined;
  if (isTaken) return { steps: [step], effects: [`${subject} is withdrawn.`], warnings: [] };
  const message = `${subject} stays, so that site's owner could link ${quote(name)} again. To withdraw it by ${method}, have ${whoGrants(grant)} run: ${revokeCommand(name, siteName)}`;
  return { steps: [], effects: [], warnings: [{ code: "GrantRemains", message }] };
}

/** An ENS name may hold `$`, which a shell would expand, but no quote. */
export function revokeCommand(name: string, site: string): string {
  return `sitemint name revoke ${/^[\w.-]+$/.test(name) ? name : `'${name}'`} --site ${site}`;
}

async function findGrant(target: NameTarget, sender: string): Promise<GrantPlan | undefined> {
  return (await canWrite(target)) ? planGrant(target, sender) : undefined;
}

/** The call as a step of whichever account the resolver takes grants from. Undefined if that is neither. */
async function asNameOwner(
  { via, from }: WriteContext,
  target: NameTarget,
  grant: GrantPlan,
  call: Call,
  nameSigner: AnySigner | undefined,
): Promise<Step | undefined> {
  if (isSigned(via)) return undefined;
  if (await mayGrant(target, grant, from)) return call;
  const account = nameSigner && via.mode !== "safe" ? await openAccount(nameSigner) : undefined;
  return account && (await mayGrant(target, grant, account.address)) ? { ...call, account } : undefined;
}

function whoGrants({ owner, method }: GrantPlan): string {
  if (owner) return `its owner, ${owner},`;
  return method === "grantRootRoles" ? "an admin of its resolver" : "its owner in ENSv2,";
}
