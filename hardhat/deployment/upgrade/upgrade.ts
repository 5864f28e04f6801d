import { id, keccak256 } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import { type ContractName, isInstanceOf, sourceNameOf, withoutMetadata } from "../catalog";
import { buildOf, creationOf, deployVersion, findVersion, inspectSource } from "../records/contracts";
import { FORMAT_VERSION, type StateFile } from "../records/files";
import { type DeploymentRecord, versionName } from "../records/records";
import type { Session } from "../session";
import { requireSafeUpgrade } from "./safety";
import { cancelOperation, findOperation, isScheduled, type Operation, scheduleOrExecute } from "./timelock";
import type { Upgradeable } from "./upgradeable";

/** After a cancel or a restore, keeps `deploy` at `logic` until the source's code no longer has `sourceHash`. */
export interface UpgradeHold {
  sourceHash: string;
  logic: string;
  reason: "cancelled" | "restored";
}

export interface UpgradePlan {
  subject: Upgradeable;
  running: DeploymentRecord;
  /** Every version that has run, the running one first. */
  used: DeploymentRecord[];
  /** What should run. Undefined if that has yet to be deployed. */
  intended: DeploymentRecord | undefined;
  /** Upgrades to recorded versions that wait on the timelock. */
  scheduled: (Operation & { logic: string })[];
  hold: UpgradeHold | undefined;
}

export function holdFile({ records }: Session, subject: Upgradeable): StateFile<UpgradeHold> {
  return records.stateFile(subject.holdFile);
}

export async function writeHold(
  session: Session,
  subject: Upgradeable,
  logic: string,
  reason: UpgradeHold["reason"],
): Promise<void> {
  holdFile(session, subject).write({ sourceHash: await sourceHash(session, subject), logic, reason });
}

export function describeHold({ name, runner }: Upgradeable, { logic, reason }: UpgradeHold): string {
  const event = reason === "cancelled" ? "an upgrade was cancelled" : "earlier logic was restored";
  return `${runner} are held at the logic at ${logic}, since ${event}. Change ${sourceNameOf(name)}, or run \`hardhat upgrade:resume\`, to move on.`;
}

/** Which logic runs and which should, from the chain and not from what the records last saw. */
export async function planUpgrade(session: Session, subject: Upgradeable): Promise<UpgradePlan> {
  const { records } = session;
  const address = await subject.running(session);
  const running = records.versionAt(subject.name, address) ?? (await recordFromSource(session, subject, address));

  const plan: UpgradePlan = { subject, running, used: [running], intended: undefined, scheduled: [], hold: undefined };
  for (const version of records.versions(subject.name)) {
    const operation = await findOperation(session, [subject.upgradeCall(session, version.address)]);
    if (isScheduled(operation)) plan.scheduled.push({ ...operation, logic: version.address });
    const hasRun = version === records.get(subject.name) || version.linkedData.wasInUse || operation.timesDone > 0;
    if (hasRun && version !== running) plan.used.push(version);
  }

  const [hold, source] = [holdFile(session, subject).read(), await sourceHash(session, subject)];
  if (hold?.sourceHash === source) plan.hold = hold;
  const runsSource = id(withoutMetadata(running.bytecode)) === source;
  if (plan.hold)
    plan.intended = plan.hold.logic === address ? running : records.versionAt(subject.name, plan.hold.logic);
  else plan.intended = runsSource ? running : await findVersion(session, subject.name, subject.arguments(session));
  return plan;
}

export async function checkUpgrade(session: Session, { subject, running, used, intended }: UpgradePlan): Promise<void> {
  if (intended !== running) await requireSafeUpgrade(session, subject, used, intended);
}

/** Takes the next step toward the intended logic. */
export async function upgrade(session: Session, subject: Upgradeable): Promise<void> {
  const { records } = session;
  const plan = await planUpgrade(session, subject);
  const { running, intended, scheduled } = plan;
  // Preflight checked too, but a resumed transaction or a stranger may have changed the logic since.
  await checkUpgrade(session, plan);
  if (!records.versionAt(subject.name, running.address))
    records.save(versionName(subject.name, running.address), running);
  records.markInUse(subject.name, running.address);

  // Anyone may execute what is scheduled, at any later time, so an upgrade that is no longer wanted must go.
  for (const operation of scheduled)
    if (operation.logic !== intended?.address) await cancelOperation(session, operation);
  if (intended === running) return;

  const { address } = intended ?? (await deployVersion(session, subject.name, subject.arguments(session)));
  await scheduleOrExecute(session, [subject.upgradeCall(session, address)]);
  records.markInUse(subject.name, await subject.running(session));
}

async function sourceHash(session: Session, subject: Upgradeable): Promise<string> {
  return id(withoutMetadata((await buildOf(session, subject.name)).bytecode));
}

/** Makes a record for running logic that has none. That is possible only if this checkout compiles to its code. */
async function recordFromSource(session: Session, subject: Upgradeable, address: string): Promise<DeploymentRecord> {
  const code = await session.node.code(address);
  if (!isInstanceOf(code, (await buildOf(session, subject.name)).deployedBytecode)) {
    const message = `${subject.pointer} points at ${address}, of which there is no record, so no upgrade can be checked against it.`;
    throw new SitemintError("mismatch", "UnknownLogic", message, {
      remedy:
        "Fetch the latest records, or run `hardhat deploy` once from the source of that logic, which records it. `hardhat upgrade:restore` goes back to recorded logic.",
    });
  }
  const { record } = await creationOf(session, subject.name, subject.arguments(session));
  const fromBlock = (await session.node.latestBlock()).number;
  return { address, linkedData: { formatVersion: FORMAT_VERSION, codeHash: keccak256(code), fromBlock }, ...record };
}

/** Checks the logic that a deployment would put behind a proxy, and returns true if it is not deployed yet. */
export async function needsLogic(session: Session, subject: Upgradeable, proxy: ContractName): Promise<boolean> {
  const { records, findings } = session;
  if (records.find(proxy)) {
    const plan = await planUpgrade(session, subject);
    if (plan.hold) findings.warn(describeHold(subject, plan.hold));
    await checkUpgrade(session, plan);
    return plan.intended === undefined;
  }
  if (await findVersion(session, subject.name)) return false;
  const { problems = [] } = records.dir ? await inspectSource(session, subject.name) : {};
  for (const problem of problems) findings.problem(`${subject.name} is not safe behind a proxy.\n${problem}`);
  return true;
}
