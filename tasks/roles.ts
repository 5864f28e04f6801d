import { ZeroAddress } from "ethers";
import { openReadOnly, runWriteTask } from "../hardhat/deployment/run";
import { adminOf, hasRole, membersOf, sendOrPropose, TIMELOCK_ROLES } from "../hardhat/deployment/send/roles";
import type { Session } from "../hardhat/deployment/session";
import type { DeployTarget } from "../hardhat/deployment/target";
import { scheduleOrExecute } from "../hardhat/deployment/upgrade/timelock";
import { COLLECTION_ROLES, type CollectionRole, parseCollectionRole } from "../src/core/chain/parse";
import { SitemintError } from "../src/core/errors";

type Change = "grantRole" | "revokeRole";
type RoleArguments = { role: string; account: string };

export async function listRoles(target: DeployTarget): Promise<void> {
  const session = await openReadOnly(target);
  for (const role of COLLECTION_ROLES) {
    target.log(`${role.padEnd(11)}${(await membersOf(session, role)).join(", ") || "nobody"}`);
  }
}

export async function changeRole(target: DeployTarget, args: RoleArguments, change: Change): Promise<void> {
  const role = parseCollectionRole(args.role);
  await runWriteTask(target, async (session) => {
    const account = await session.node.resolveAccount(args.account);
    if (!(await applyChange(session, change, role, account))) {
      target.log(`${account} ${change === "grantRole" ? "already has" : "does not have"} the ${role} role.`);
    }
    return `${change.replace("Role", "")}-${role}-${account}`;
  });
}

/**
 * First the old admin gives the new one every role. The old one keeps its own until the new one has shown that it
 * works by removing it, so no mistake leaves the timelock without a proposer.
 */
export function handOver(target: DeployTarget, args: { to: string }): Promise<void> {
  return runWriteTask(target, async (session) => {
    const [from, to] = [await adminOf(session), await session.node.resolveAccount(args.to)];
    if (to === ZeroAddress) throw new SitemintError("input", "InvalidAddress", "Nobody controls the zero address.");

    for (const role of COLLECTION_ROLES) await applyChange(session, "grantRole", role, to);
    await changeTimelock(session, "grantRole", to);
    if (!session.handoff.isEmpty) return "hand-over";
    if (to === from) await removeOthers(session, to);
    else target.log(`${to} is an admin too. Set ADMIN_ADDRESS to it and run this command again, to remove ${from}.`);
    return "hand-over";
  });
}

async function removeOthers(session: Session, admin: string): Promise<void> {
  for (const other of (await membersOf(session, "admin")).filter((member) => member !== admin)) {
    // The admin role goes last, because it is how the next run finds who is left to remove.
    await changeTimelock(session, "revokeRole", other, admin);
    if (await hasRole(session, "proposer", other)) continue;
    for (const role of COLLECTION_ROLES.toReversed()) await applyChange(session, "revokeRole", role, other, admin);
  }
  if (session.handoff.isEmpty) session.target.log(`${admin} is the only admin.`);
}

async function changeTimelock(session: Session, change: Change, account: string, by?: string): Promise<void> {
  if ((await hasRole(session, "proposer", account)) === (change === "grantRole")) return;
  const calls = Object.entries(TIMELOCK_ROLES).map(([role, roleId]) => {
    const summary = describe(change, `timelock's ${role}`, account);
    return session.call(summary, "Timelock", change, [roleId, account]);
  });
  await scheduleOrExecute(session, calls, by);
}

/** Returns false if there was nothing to change. */
async function applyChange(
  session: Session,
  change: Change,
  role: CollectionRole,
  account: string,
  by?: string,
): Promise<boolean> {
  if ((await hasRole(session, role, account)) === (change === "grantRole")) return false;
  const args = [COLLECTION_ROLES.indexOf(role), account];
  await sendOrPropose(session, "admin", session.call(describe(change, role, account), "SiteRouter", change, args), by);
  return true;
}

function describe(change: Change, role: string, account: string): string {
  return change === "grantRole" ? `Give the ${role} role to ${account}` : `Take the ${role} role from ${account}`;
}
