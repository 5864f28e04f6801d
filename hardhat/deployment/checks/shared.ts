import { keccak256 } from "ethers";
import { formatDuration, formatTime } from "../../../src/core/chain/parse";
import { isOutdatedForwarder } from "../../../src/core/site/forwarder";
import { ALL_CONTRACTS, type ContractName, IMMUTABLE } from "../catalog";
import { canRedirect, type Parent } from "../ens/parent";
import { findVersion } from "../records/contracts";
import type { DeploymentRecord } from "../records/records";
import { pendingEntries } from "../send/journal";
import type { Session } from "../session";
import { DAY } from "../settings";

const RENEWAL_NOTICE = 90 * DAY;

/** Each contract's getter, and the contract that it must name. */
const LINKS: [ContractName, string, ContractName][] = [
  ["SiteBeacon", "owner", "Timelock"],
  ["SiteFactory", "beacon", "SiteBeacon"],
  ["SiteRouter", "factory", "SiteFactory"],
  ["SiteRouter", "trustedForwarder", "Forwarder"],
  ["MirrorRegistry", "router", "SiteRouter"],
  ["MirrorRegistry", "trustedForwarder", "Forwarder"],
  ["SiteMinter", "router", "SiteRouter"],
  ["SiteMinter", "timelock", "Timelock"],
  ["SiteResolver", "router", "SiteRouter"],
  ["SiteResolver", "mirrorRegistry", "MirrorRegistry"],
];

/** Whether the records describe this chain. If not, the checks that read the recorded contracts must be skipped. */
export async function checkRecords(session: Session): Promise<boolean> {
  const { records, node, findings, target } = session;
  const known = findings.problems.length;
  const remedy = target.live
    ? "Check DEPLOYMENTS_DIR and the node, or restore the records. If a reorganisation undid the last transactions, `hardhat deploy` finishes them."
    : "Restart `hardhat node`.";
  for (const [name, { address, linkedData }] of records.all()) {
    const code = await node.code(address);
    if (keccak256(code) === linkedData.codeHash) continue;
    findings.problem(
      `${name} is recorded at ${address}, where the chain has ${code === "0x" ? "no" : "other"} code. ${remedy}`,
    );
  }
  const last = ALL_CONTRACTS.findLastIndex((name) => records.find(name));
  for (const name of ALL_CONTRACTS.slice(0, last + 1).filter((name) => !records.find(name))) {
    findings.problem(
      `The record of ${name} is missing, though contracts deployed after it have theirs. Restore it from version control.`,
    );
  }
  return findings.problems.length === known;
}

export async function checkLinks(session: Session): Promise<void> {
  for (const [name, getter, other] of LINKS.filter(([name]) => session.records.find(name))) {
    const [actual, expected] = [await session.read<string>(name, getter), session.address(other)];
    if (actual !== expected)
      session.findings.problem(`${name}.${getter}() is ${actual}, and not the ${other} at ${expected}.`);
  }
}

export async function checkImmutables(session: Session): Promise<void> {
  const { records, node, settings, findings } = session;
  for (const name of IMMUTABLE.filter((name) => records.find(name))) {
    const address = session.address(name);
    if (name === "Forwarder" && isOutdatedForwarder(await node.code(address))) {
      findings.warn(
        `The Forwarder at ${address} is that of 1.0.0 or 1.1.0, and stays, since the router can never trust another. ` +
          "Through it a stranger can void a signed request, such as a relayed veto. " +
          "Tell site owners to keep ether on a Guardian's key, and to send vetoes and rollbacks directly. Only a new deployment gets the mended Forwarder.",
      );
      continue;
    }
    if (await findVersion(session, name)) continue;
    const difference = `${name} at ${address} differs from its source, and can never be replaced.`;
    if (settings.kept.includes(name)) findings.warn(`${difference} It stays, as KEEP_DEPLOYED says.`);
    else
      findings.problem(
        `${difference} Undo the change, or add ${name} to KEEP_DEPLOYED if the rest works with the deployed one.`,
      );
  }
}

/** The arguments that a contract was built with, or is about to be by a transaction that is still pending. */
export function argumentsOf({ records }: Session, name: ContractName): DeploymentRecord["args"] | undefined {
  const pending = pendingEntries(records).find(({ creation }) => creation?.name === name);
  return (records.find(name) ?? pending?.creation?.record)?.args;
}

/** The name that sites are under: the router's, which can never change, or PARENT_NAME before there is a router. */
export async function checkParentName(session: Session): Promise<string | undefined> {
  const { settings, findings } = session;
  const deployed = argumentsOf(session, "SiteRouter")?.at(-1);
  if (deployed && settings.parent && settings.parent !== deployed) {
    findings.problem(
      `PARENT_NAME is ${settings.parent}, but this deployment is for ${deployed}, and its parent can never change. ` +
        "Set it back, or give a new deployment its own DEPLOYMENTS_DIR.",
    );
  }
  return deployed ?? settings.parent;
}

/** Whether the name exists and has not expired. If not, the other checks of the name are skipped. */
export async function checkParent(session: Session, parent: Parent): Promise<boolean> {
  const { node, findings, target } = session;
  const { name, control, expiry } = parent;
  const timestamp = BigInt((await node.latestBlock()).timestamp);
  const hasExpired = expiry !== undefined && expiry <= timestamp;
  if (hasExpired) findings.problem(`${name} expired at ${formatTime(expiry)}. Renew it before someone else takes it.`);
  else if (control.kind === "none") {
    findings.problem(
      `${name} does not exist on ${target.network}. Register it first. In ENSv2, also give it a resolver.`,
    );
  }
  if (hasExpired || control.kind === "none") return false;
  if (!target.live) return true;

  if (expiry === undefined)
    findings.warn(`The expiry of ${name} cannot be read. Every site stops resolving if it lapses.`);
  else if (expiry - timestamp < RENEWAL_NOTICE) {
    findings.warn(
      `${name} expires in ${formatDuration(Number(expiry - timestamp))}, at ${formatTime(expiry)}. Renew it.`,
    );
  }

  for (const deployer of deployersOf(session)) {
    if (!(await canRedirect(node, parent, deployer))) continue;
    findings.warn(
      `The deployer, ${deployer}, controls ${name} and so can redirect every site. Once the name is wired, make the admin its owner and its manager.`,
    );
  }
  return true;
}

export async function checkAdminAccount(session: Session, admin: string): Promise<void> {
  const { node, findings, target } = session;
  if (!target.live) return;
  if (deployersOf(session).includes(admin))
    findings.warn(`The admin, ${admin}, is the deployer, whose one key keeps every power. Use a Safe.`);
  else if (!(await node.isContract(admin)))
    findings.warn(
      `The admin, ${admin}, is no contract on ${target.network}. If it is meant to be a Safe, check the address.`,
    );
}

/** The accounts that have deployed any part, or before that, the one that is about to. */
export function deployersOf({ records, deployer }: Session): string[] {
  const recorded = records.all().flatMap(([, { linkedData }]) => linkedData.deployer ?? []);
  return [...new Set(recorded.length > 0 || !deployer ? recorded : [deployer.address])];
}
