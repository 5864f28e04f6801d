import { isAddress } from "ethers";
import { probe } from "../../../src/core/chain/contracts";
import { resolveName } from "../../../src/core/chain/ens/resolve";
import { ALL_CONTRACTS, type ContractName, CONTRACTS, ENS_ARGUMENTS } from "../catalog";
import { canSetResolver, type Parent, readParent } from "../ens/parent";
import { resolverArguments } from "../ens/wiring";
import { checkMinter } from "../minter";
import { findVersion } from "../records/contracts";
import { pendingEntries } from "../send/journal";
import { hasRole } from "../send/roles";
import type { Session } from "../session";
import { DAY, DEFAULT_DELAY } from "../settings";
import { needsLogic } from "../upgrade/upgrade";
import { SITE } from "../upgrade/upgradeable";
import { checkCost } from "./cost";
import {
  argumentsOf,
  checkAdminAccount,
  checkImmutables,
  checkLinks,
  checkParent,
  checkParentName,
  checkRecords,
} from "./shared";

/** Checks all that can be known before the first transaction, and fails with everything that is wrong. */
export async function preflight(session: Session): Promise<void> {
  const { records, findings, target } = session;
  const recordsMatch = await checkRecords(session);
  const parent = await findings.attempt(() => inspectParent(session));
  await checkOtherSenders(session);
  await checkImmutables(session);
  if (session.settings.admin) await checkAdminAccount(session, session.settings.admin);
  checkDelay(session);

  if (recordsMatch) {
    await checkLinks(session);
    await checkAdmin(session);
    const needed = new Set([...CONTRACTS.filter((name) => !records.find(name)), ...(await checkMinter(session))]);
    if (await findings.attempt(() => needsLogic(session, SITE, "SiteBeacon"))) needed.add("Site");
    if (!(await findVersion(session, "SiteRenderer", ENS_ARGUMENTS))) needed.add("SiteRenderer");
    if (parent && (await needsResolver(session, parent))) needed.add("SiteResolver");
    if (parent) checkResolverLock(session, parent, needed.has("SiteResolver"));
    // A pending creation has passed this check already, and may hold most of the balance.
    for (const { creation } of pendingEntries(records)) needed.delete(creation?.name as ContractName);
    await checkCost(
      session,
      ALL_CONTRACTS.filter((name) => needed.has(name)),
    );
  }
  for (const warning of findings.warnings) target.log(`Warning: ${warning}`);
  findings.throwIfAny();
}

async function inspectParent(session: Session): Promise<Parent | undefined> {
  const { records, node, findings, target } = session;
  const name = await checkParentName(session);
  const router = records.find("SiteRouter")?.address;
  // A local network gets its ENS from the first script.
  if (!name || (!target.live && !router)) return undefined;

  const parent = await readParent(node, name);
  const exists = await checkParent(session, parent);
  if (target.live && isAddress(parent.router) && parent.router !== router && (await node.isContract(parent.router))) {
    findings.problem(
      `${name} already serves the sites of the router at ${parent.router}, which these records do not know. ` +
        "Restore that deployment's records, or check DEPLOYMENTS_DIR. To abandon its sites, first give the name another resolver.",
    );
  }
  if (!router && exists) {
    await checkParentOwner(session, parent);
    await checkParentContent(session, parent);
  }
  return parent;
}

/** The router is bound to its parent for good, so a mistyped name that a stranger owns would waste the deployment. */
async function checkParentOwner(
  { node, deployer, settings, findings, target }: Session,
  parent: Parent,
): Promise<void> {
  const { name, control } = parent;
  const advice = "Its owner will have to set its resolver. Make sure that it is yours: the parent can never change.";
  if (control.kind === "v2") findings.warn(`${name} is in ENSv2, where its owner cannot be read. ${advice}`);
  if (!("owner" in control)) return;
  if (control.owner === settings.admin || (deployer && (await canSetResolver(node, parent, deployer.address)))) {
    target.log(`${name} belongs to ${control.owner}.`);
  } else findings.warn(`${name} belongs to ${control.owner}, which is neither the deployer nor the admin. ${advice}`);
}

/** A parent's resolver must be ours, which takes no writes, so no site can ever be linked to the parent itself. */
async function checkParentContent({ node, findings }: Session, { name }: Parent): Promise<void> {
  if (!(await probe(resolveName({ chain: node.chain, name })))?.contenthash) return;
  findings.warn(
    `${name} has a content hash. It keeps serving that, but a parent can never be linked to a site, and the parent can never change. ` +
      `To have Sitemint publish to ${name}, create a subname such as sites.${name}, and set PARENT_NAME to that.`,
  );
}

/** Only the key that signed a pending creation can finish or replace it. Going on would deploy that contract twice. */
async function checkOtherSenders({ records, deployer, findings }: Session): Promise<void> {
  for (const { from, nonce, summary, creation } of pendingEntries(records)) {
    if (!creation || !deployer || from === deployer.address) continue;
    findings.problem(
      `"${summary}" from ${from} is still pending at nonce ${nonce}. Run again with that account's key.`,
    );
  }
}

function checkDelay({ settings, findings, target }: Session): void {
  if (!target.live || (settings.delay ?? DEFAULT_DELAY) >= DAY) return;
  findings.warn("UPGRADE_DELAY is under a day, which leaves site owners little time to opt out of an upgrade.");
}

async function checkAdmin(session: Session): Promise<void> {
  const { settings, records, findings } = session;
  const { admin } = settings;
  if (!admin) return;
  const remedy = "Set ADMIN_ADDRESS to the admin that the deployment has. `hardhat hand-over` changes the admin.";
  if (records.find("SiteRouter")) {
    if (!(await hasRole(session, "admin", admin))) findings.problem(`${admin} is no admin of the router. ${remedy}`);
    else if (!(await hasRole(session, "proposer", admin)))
      findings.warn(`${admin} cannot propose upgrades. Finish \`hardhat hand-over\`.`);
    return;
  }
  const first = argumentsOf(session, "Timelock")?.at(-1);
  if (first && first !== admin)
    findings.problem(`This deployment was begun for the admin ${first}, and not ${admin}. ${remedy}`);
}

async function needsResolver(session: Session, parent: Parent): Promise<boolean> {
  if (!session.records.find("SiteResolver")) return true;
  return !(await findVersion(session, "SiteResolver", await resolverArguments(session, parent)));
}

function checkResolverLock({ findings, records }: Session, { name, control, resolver }: Parent, isNew: boolean): void {
  if (!("resolverLocked" in control) || !control.resolverLocked) return;
  if (!isNew && records.versionAt("SiteResolver", resolver)) return;
  const remedy = records.versionAt("SiteResolver", resolver)
    ? "Undo the change to SiteResolver."
    : "Choose another parent.";
  findings.problem(`${name} has burned its CANNOT_SET_RESOLVER fuse, so its resolver cannot be changed. ${remedy}`);
}
