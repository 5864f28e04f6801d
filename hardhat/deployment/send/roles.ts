import { id } from "ethers";
import { COLLECTION_ROLES, type CollectionRole } from "../../../src/core/chain/parse";
import { SitemintError } from "../../../src/core/errors";
import type { Call, Session } from "../session";

type TimelockRole = "proposer" | "canceller";
type Role = CollectionRole | TimelockRole;

export const TIMELOCK_ROLES: Record<TimelockRole, string> = {
  proposer: id("PROPOSER_ROLE"),
  canceller: id("CANCELLER_ROLE"),
};

const ROLES: readonly Role[] = [...COLLECTION_ROLES, "proposer", "canceller"];

export function hasRole(session: Session, role: Role, account: string): Promise<boolean> {
  return role === "proposer" || role === "canceller"
    ? session.read("Timelock", "hasRole", [TIMELOCK_ROLES[role], account])
    : session.read("SiteRouter", "hasRole", [COLLECTION_ROLES.indexOf(role), account]);
}

export async function hasAnyRole(session: Session, account: string): Promise<boolean> {
  for (const role of ROLES) if (await hasRole(session, role, account)) return true;
  return false;
}

export async function membersOf(session: Session, role: CollectionRole): Promise<string[]> {
  return [...(await session.read<string[]>("SiteRouter", "roleMembers", [COLLECTION_ROLES.indexOf(role)]))];
}

/** ADMIN_ADDRESS, or else the router's first admin, so that an incident needs no more than a node's URL. */
export async function adminOf(session: Session): Promise<string> {
  return session.settings.admin ?? ((await membersOf(session, "admin"))[0] as string);
}

/**
 * Sends the call if the key holds the role, and otherwise proposes it to the admin. Returns true if it was sent.
 * @param by The one account that may make the call, if it matters who does.
 */
export async function sendOrPropose(session: Session, role: Role, call: Call, by?: string): Promise<boolean> {
  const { deployer, handoff } = session;
  if (deployer && (!by || by === deployer.address) && (await hasRole(session, role, deployer.address))) {
    await deployer.send(call);
    return true;
  }
  const admin = by ?? (await adminOf(session));
  if (!(await hasRole(session, role, admin))) {
    const message = `${call.summary}: this takes the ${role} role, which neither the key nor ${admin} has.`;
    throw new SitemintError("refused", "MissingRole", message, {
      remedy: "Set DEPLOYER_PRIVATE_KEY or ADMIN_ADDRESS to an account that has it. `hardhat status` lists them.",
    });
  }
  await handoff.propose(admin, call);
  return false;
}
