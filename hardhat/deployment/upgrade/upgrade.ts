import { id, keccak256 } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import { isInstanceOf, withoutMetadata } from "../records/code";
import { buildOf, creationOf, deployVersion, findVersion } from "../records/contracts";
import { FORMAT_VERSION, type StateFile } from "../records/files";
import { type DeploymentRecord, versionName } from "../records/records";
import type { Call, Session } from "../session";
import { advance, cancel, findOperation, isScheduled, type Operation } from "./timelock";
import { logicArguments, requireSafeUpgrade } from "./safety";

/** An operator's decision that, for as long as `Site`'s source stays the same, sites run some other logic. */
export interface Hold {
  sourceHash: string;
  logic: string;
  reason: "cancelled" | "restored";
}

export interface UpgradePlan {
  /** What the beacon points at. */
  running: DeploymentRecord;
  /** Every version that sites have run, the running one first. */
  used: DeploymentRecord[];
  /** What the beacon should point at. Undefined if that has yet to be deployed. */
  intended: DeploymentRecord | undefined;
  /** Upgrades to recorded versions that wait on the timelock. */
  scheduled: (Operation & { logic: string })[];
  hold: Hold | undefined;
}

export function holdFile({ records }: Session): StateFile<Hold> {
  return records.stateFile(".upgrade-hold.json");
}

export async function holdAt(session: Session, logic: string, reason: Hold["reason"]): Promise<void> {
  holdFile(session).write({ sourceHash: await sourceHash(session), logic, reason });
}

export function describeHold({ logic, reason }: Hold): string {
  const event = reason === "cancelled" ? "an upgrade was cancelled" : "earlier logic was restored";
  return `Sites are held at the logic at ${logic}, since ${event}. Change Site, or run \`hardhat upgrade:resume\`, to move on.`;
}

/** Where the beacon stands and where it should go, from the chain and not from what the records last saw. */
export async function planUpgrade(session: Session): Promise<UpgradePlan> {
  const { records } = session;
  const address = await session.read<string>("SiteBeacon", "implementation");
  const running = records.versionAt("Site", address) ?? (await recognise(session, address));

  const plan: UpgradePlan = { running, used: [running], intended: undefined, scheduled: [], hold: undefined };
  for (const version of records.versions("Site")) {
    const operation = await findOperation(session, [upgradeCall(session, version.address)]);
    if (isScheduled(operation)) plan.scheduled.push({ ...operation, logic: version.address });
    const hasRun = version === records.get("Site") || version.linkedData.wasInUse || operation.timesDone > 0;
    if (hasRun && version !== running) plan.used.push(version);
  }

  const [hold, source] = [holdFile(session).read(), await sourceHash(session)];
  if (hold?.sourceHash === source) plan.hold = hold;
  const runsSource = id(withoutMetadata(running.bytecode)) === source;
  if (plan.hold) plan.intended = plan.hold.logic === address ? running : records.versionAt("Site", plan.hold.logic);
  else plan.intended = runsSource ? running : await findVersion(session, "Site", logicArguments(session));
  return plan;
}

export async function checkUpgrade(session: Session, { running, used, intended }: UpgradePlan): Promise<void> {
  if (intended !== running) await requireSafeUpgrade(session, used, intended);
}

/** Takes the next step toward the intended logic. */
export async function upgrade(session: Session): Promise<void> {
  const { records } = session;
  const plan = await planUpgrade(session);
  const { running, intended, scheduled } = plan;
  // Preflight checked too, but a resumed transaction or a stranger may have moved the beacon since.
  await checkUpgrade(session, plan);
  if (!records.versionAt("Site", running.address)) records.save(versionName("Site", running.address), running);
  records.markInUse("Site", running.address);

  // Anyone may execute what is scheduled, at any later time, so an upgrade that is no longer wanted must go.
  for (const operation of scheduled) if (operation.logic !== intended?.address) await cancel(session, operation);
  if (intended === running) return;

  const { address } = intended ?? (await deployVersion(session, "Site", logicArguments(session)));
  await advance(session, [upgradeCall(session, address)]);
  records.markInUse("Site", await session.read<string>("SiteBeacon", "implementation"));
}

export function upgradeCall(session: Session, logic: string): Call {
  const summary = `Move every site that has not opted out to the logic at ${logic}`;
  return session.call(summary, "SiteBeacon", "upgradeTo", [logic]);
}

async function sourceHash(session: Session): Promise<string> {
  return id(withoutMetadata((await buildOf(session, "Site")).bytecode));
}

/** Logic that someone put behind the beacon by other means is known only if it is what this checkout compiles to. */
async function recognise(session: Session, address: string): Promise<DeploymentRecord> {
  const code = await session.node.code(address);
  if (!isInstanceOf(code, (await buildOf(session, "Site")).deployedBytecode)) {
    const message = `The beacon points at ${address}, of which there is no record, so no upgrade can be checked against it.`;
    throw new SitemintError("mismatch", "UnknownLogic", message, {
      remedy:
        "Fetch the latest records, or run `hardhat deploy` once from the source of that logic, which records it. `hardhat upgrade:restore` goes back to recorded logic.",
    });
  }
  const { record } = await creationOf(session, "Site", logicArguments(session));
  const fromBlock = (await session.node.latestBlock()).number;
  return { address, linkedData: { formatVersion: FORMAT_VERSION, codeHash: keccak256(code), fromBlock }, ...record };
}
