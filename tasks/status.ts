import { formatEther, id, ZeroAddress, ZeroHash } from "ethers";
import { CONTRACTS, ENS_ARGUMENTS, sourceNameOf } from "../hardhat/deployment/catalog";
import {
  checkAdminAccount,
  checkImmutables,
  checkLinks,
  checkParent,
  checkParentName,
  checkRecords,
  deployersOf,
} from "../hardhat/deployment/checks/shared";
import { readParent } from "../hardhat/deployment/ens/parent";
import { isWired, resolverArguments } from "../hardhat/deployment/ens/wiring";
import { indent } from "../hardhat/deployment/findings";
import { compareMinterSettings } from "../hardhat/deployment/minter";
import { findVersion } from "../hardhat/deployment/records/contracts";
import { pendingEntries } from "../hardhat/deployment/send/journal";
import { adminOf, hasRole, membersOf, TIMELOCK_ROLES } from "../hardhat/deployment/send/roles";
import { Session } from "../hardhat/deployment/session";
import type { DeployTarget } from "../hardhat/deployment/target";
import { readTimelock, readyTime, type TimelockState } from "../hardhat/deployment/upgrade/timelock";
import { describeHold, planUpgrade } from "../hardhat/deployment/upgrade/upgrade";
import { type Upgradeable, upgradeablesOf } from "../hardhat/deployment/upgrade/upgradeable";
import { COLLECTION_ROLES, formatDuration, formatTime } from "../src/core/chain/parse";
import { SitemintError } from "../src/core/errors";

export async function status(target: DeployTarget): Promise<void> {
  const session = await Session.open(target);
  await session.loadRecords();
  await inspectDeployment(session);

  const { warnings, problems } = session.findings;
  target.log("");
  for (const warning of warnings) target.log(`Warning: ${warning}`);
  if (problems.length === 0) {
    await session.node.requireCurrent();
    return target.log(`${target.network} is as intended.`);
  }
  const list = problems.map((problem) => `- ${indent(problem)}`).join("\n");
  throw new SitemintError("mismatch", "NotAsIntended", `${target.network} is not as intended:\n${list}`);
}

const RUN_DEPLOY = "Run `hardhat deploy`.";
const EXECUTOR = id("EXECUTOR_ROLE");
const ROLE_NAMES: Record<string, string> = {
  [TIMELOCK_ROLES.proposer]: "proposer",
  [TIMELOCK_ROLES.canceller]: "canceller",
  [EXECUTOR]: "executor",
  [ZeroHash]: "admin",
};

/** Prints what the chain holds, and leaves in the session's findings every way in which that is not as intended. */
export async function inspectDeployment(session: Session): Promise<void> {
  const { records, findings } = session;
  for (const name of CONTRACTS) show(session, name, records.find(name)?.address ?? "not deployed");
  for (const { summary, from, nonce } of pendingEntries(records)) {
    findings.problem(`A run did not see "${summary}" to its end (${from}, nonce ${nonce}). Run it again.`);
  }
  const parent = await checkParentName(session);
  const missing = CONTRACTS.filter((name) => !records.find(name));
  if (missing.length > 0) findings.problem(`Not deployed: ${missing.join(", ")}. ${RUN_DEPLOY}`);
  if (!(await checkRecords(session)) || missing.length > 0 || !parent) return;

  await checkImmutables(session);
  await checkLinks(session);
  for (const subject of upgradeablesOf(session)) await findings.attempt(() => inspectLogic(session, subject));
  await inspectMinter(session);
  await inspectRenderer(session);
  await findings.attempt(() => inspectParent(session, parent));
  await inspectRoles(session);
  await findings.attempt(() => inspectTimelock(session));
}

function show({ target }: Session, label: string, value: string): void {
  target.log(`${label.padEnd(16)}${value}`);
}

async function inspectLogic(session: Session, subject: Upgradeable): Promise<void> {
  const { findings } = session;
  const { running, intended, hold } = await planUpgrade(session, subject);
  show(session, subject.name === "Site" ? "Running logic" : "Minter's logic", running.address);
  if (hold) findings.warn(describeHold(subject, hold));
  if (intended !== running) {
    const logic = intended
      ? `the logic at ${intended.address}`
      : `the source's ${sourceNameOf(subject.name)}, which is not deployed`;
    findings.problem(`${subject.runner} should run ${logic}. ${RUN_DEPLOY}`);
  } else if (running.address !== session.address(subject.name)) {
    findings.problem(`The records have not yet seen the upgrade to ${running.address}. ${RUN_DEPLOY}`);
  }
}

async function inspectMinter(session: Session): Promise<void> {
  const { records, node, settings, findings } = session;
  const address = records.find("SiteMinter")?.address;
  const isOpen = address !== undefined && (await hasRole(session, "minter", address));
  if (address) {
    show(session, "SiteMinter", address);
    show(session, "Fees collected", `${formatEther(await node.balance(address))} ETH`);
    await compareMinterSettings(session);
  }
  show(
    session,
    "Public minting",
    isOpen ? `open, at ${formatEther(await session.read<bigint>("SiteMinter", "fee"))} ETH` : "closed",
  );
  if (!isOpen && settings.mintFee !== undefined)
    findings.problem(`MINT_FEE is set, and public minting is closed. ${RUN_DEPLOY}`);
}

async function inspectRenderer(session: Session): Promise<void> {
  const actual = await session.read<string>("SiteRouter", "renderer");
  const intended = await findVersion(session, "SiteRenderer", ENS_ARGUMENTS);
  if (actual !== intended?.address)
    session.findings.problem(`The router's renderer, ${actual}, is not the source's. ${RUN_DEPLOY}`);
  else if (actual !== session.address("SiteRenderer"))
    session.findings.problem(`The records have not yet seen the new renderer. ${RUN_DEPLOY}`);
}

async function inspectParent(session: Session, name: string): Promise<void> {
  const { node, findings } = session;
  const parent = await readParent(node, name);
  const { control, expiry } = parent;
  const where = control.kind === "v2" ? ", in ENSv2" : control.kind === "wrapper" ? ", wrapped" : "";
  show(session, "Parent", `${name}${where}${"owner" in control ? `, owned by ${control.owner}` : ""}`);
  show(session, "Expires", expiry === undefined ? "unknown" : formatTime(expiry));
  await checkParent(session, parent);

  const intended = await findVersion(session, "SiteResolver", await resolverArguments(session, parent));
  if (parent.router !== session.address("SiteRouter")) {
    findings.problem(`${name} is not wired: resolving it does not give this router. ${RUN_DEPLOY}`);
  } else if (!intended || !isWired(session, parent, intended.address)) {
    findings.problem(`The resolver of ${name}, ${parent.resolver}, is not the source's. ${RUN_DEPLOY}`);
  } else if (intended.address !== session.address("SiteResolver")) {
    findings.problem(`The records have not yet seen the new resolver. ${RUN_DEPLOY}`);
  }
}

async function inspectRoles(session: Session): Promise<void> {
  const { findings } = session;
  const admin = await adminOf(session);
  await checkAdminAccount(session, admin);
  for (const role of COLLECTION_ROLES) {
    const members = await membersOf(session, role);
    show(session, `Role ${role}`, members.join(", ") || "nobody");
    if (!members.includes(admin))
      findings.problem(`The admin, ${admin}, lacks the ${role} role. Run \`hardhat roles:grant\`.`);
    for (const member of members.filter((account) => account !== admin)) {
      const isDeployer = deployersOf(session).includes(member);
      if (role !== "admin" && !isDeployer) continue;
      findings.problem(
        `${member}${isDeployer ? ", the deployer," : ""} holds the ${role} role too. Run \`hardhat roles:revoke\`.`,
      );
    }
  }
  show(session, "Sites minted", `${await session.read<bigint>("SiteRouter", "totalMinted")}`);
  if (await session.read<boolean>("SiteRouter", "paused"))
    findings.problem("The collection is paused. `hardhat unpause` ends that.");
}

async function inspectTimelock(session: Session): Promise<void> {
  const { findings, settings } = session;
  const delay = Number(await session.read<bigint>("Timelock", "getMinDelay"));
  const intended = settings.delay ?? Number(session.records.get("Timelock").args[0]);
  show(session, "Upgrade delay", formatDuration(delay));
  if (delay !== intended) {
    findings.problem(
      `The timelock's delay is ${formatDuration(delay)}, and not ${formatDuration(intended)}. Set UPGRADE_DELAY to the one that you want. ${RUN_DEPLOY}`,
    );
  }

  const { scheduled, grants } = await readTimelock(session);
  await checkGrants(session, grants);
  if (scheduled.length === 0) show(session, "Scheduled", "nothing");
  for (const { id, summary, ready } of scheduled) {
    show(session, "Scheduled", `${summary}, ready ${ready ? "since" : "at"} ${await readyTime(session, id)}`);
    findings.problem(
      `Operation ${id} ${ready ? "is ready, and anyone may execute it" : "waits on the timelock"}: ${summary}.`,
    );
  }
}

async function checkGrants(session: Session, grants: TimelockState["grants"]): Promise<void> {
  const admin = await adminOf(session);
  const intended = [
    { role: TIMELOCK_ROLES.proposer, account: admin },
    { role: TIMELOCK_ROLES.canceller, account: admin },
    { role: EXECUTOR, account: ZeroAddress },
    { role: ZeroHash, account: session.address("Timelock") },
  ];
  const report = (list: typeof grants, others: typeof grants, verb: string): void => {
    for (const { role, account } of list) {
      if (others.some((other) => other.role === role && other.account === account)) continue;
      session.findings.problem(`${account} ${verb} the timelock's ${ROLE_NAMES[role] ?? role} role.`);
    }
  };
  report(intended, grants, "lacks");
  report(grants, intended, "should not hold");
}
