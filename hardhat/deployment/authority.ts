import { id } from "ethers";
import { COLLECTION_ROLES, type CollectionRole } from "../../src/chain/parse";
import { SitemintError } from "../../src/errors";
import type { Call, Session } from "./session";

export type TimelockRole = "proposer" | "canceller";
export type Role = CollectionRole | TimelockRole;

export const TIMELOCK_ROLES: Record<TimelockRole, string> = {
  proposer: id("PROPOSER_ROLE"),
  canceller: id("CANCELLER_ROLE"),
};

export function holds(session: Session, role: Role, account: string): Promise<boolean> {
  return role === "proposer" || role === "canceller"
    ? session.read("Timelock", "hasRole", [TIMELOCK_ROLES[role], account])
    : session.read("SiteRouter", "hasRole", [COLLECTION_ROLES.indexOf(role), account]);
}

export async function membersOf(session: Session, role: CollectionRole): Promise<string[]> {
  return [...(await session.read<string[]>("SiteRouter", "roleMembers", [COLLECTION_ROLES.indexOf(role)]))];
}

/** ADMIN_ADDRESS, or else the router's first admin, so that an incident needs no more than a node's URL. */
export async function adminOf(session: Session): Promise<string> {
  return session.settings.admin ?? ((await membersOf(session, "admin"))[0] as string);
}

/** Sends the call if the key holds the role, and otherwise leaves it to the admin. Says whether it was sent. */
export async function performAs(session: Session, role: Role, call: Call): Promise<boolean> {
  const { sender, handoff } = session;
  if (sender && (await holds(session, role, sender.address))) {
    await sender.send(call);
    return true;
  }
  const admin = await adminOf(session);
  if (!(await holds(session, role, admin))) {
    const message = `${call.summary}: this takes the ${role} role, which neither the key nor ${admin} has.`;
    throw new SitemintError("refused", "MissingRole", message, {
      remedy: "Set DEPLOYER_PRIVATE_KEY or ADMIN_ADDRESS to an account that has it. `hardhat status` lists them.",
    });
  }
  await handoff.ask(admin, call);
  return false;
}
