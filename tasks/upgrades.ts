import { isHexString } from "ethers";
import { runWriteTask } from "../hardhat/deployment/run";
import type { Session } from "../hardhat/deployment/session";
import type { DeployTarget } from "../hardhat/deployment/target";
import { warnOfGatedSites } from "../hardhat/deployment/upgrade/gated-sites";
import { cancelOperation, readTimelock, scheduleOrExecute } from "../hardhat/deployment/upgrade/timelock";
import { holdFile, planUpgrade, upgrade, type UpgradePlan, writeHold } from "../hardhat/deployment/upgrade/upgrade";
import { MINTER, SITE, type Upgradeable, upgradeablesOf } from "../hardhat/deployment/upgrade/upgradeable";
import { parseAddress } from "../src/core/chain/ens/names";
import { SitemintError } from "../src/core/errors";
import { requireMinter } from "./minting";

// These tasks use the job name of `deploy`, so that their Safe file replaces its file, which may ask for the opposite.
const JOB = "deploy";

export function cancelUpgrade(target: DeployTarget, { id }: { id?: string }): Promise<void> {
  return runWriteTask(target, async (session) => {
    if (id !== undefined) return cancelById(session, id.trim().toLowerCase());
    const plans = await Promise.all(upgradeablesOf(session).map((subject) => planUpgrade(session, subject)));
    if (plans.every(({ scheduled }) => scheduled.length === 0)) {
      target.log("No upgrade to recorded logic is scheduled. `hardhat status` lists whatever else is, for --id.");
    }
    for (const { subject, running, intended, scheduled } of plans) {
      if (scheduled.length > 0 || (intended && intended !== running))
        await writeHold(session, subject, running.address, "cancelled");
      for (const operation of scheduled) await cancelOperation(session, operation);
    }
    return JOB;
  });
}

export function restoreLogic(target: DeployTarget, { to, minter }: { to?: string; minter?: boolean }): Promise<void> {
  return runWriteTask(target, async (session) => {
    if (minter) requireMinter(session);
    const subject = minter ? MINTER : SITE;
    const named = to === undefined ? undefined : parseAddress(to);
    const running = (): Promise<string> => subject.running(session);
    const isRecorded = session.records.versionAt(subject.name, await running()) !== undefined;
    const logic = isRecorded
      ? chooseLogic(await planUpgrade(session, subject), named)
      : lastKnownLogic(session, subject, named);
    const record = session.records.versionAt(subject.name, logic);
    if (!minter && record && (await running()) !== logic) await warnOfGatedSites(session, record);
    await writeHold(session, subject, logic, "restored");
    if (isRecorded) await upgrade(session, subject);
    else await scheduleOrExecute(session, [subject.upgradeCall(session, logic)]);
    if ((await running()) === logic) target.log(`${subject.runner} run the logic at ${logic}.`);
    return JOB;
  });
}

export function resumeUpgrades(target: DeployTarget): Promise<void> {
  return runWriteTask(target, async (session) => {
    for (const subject of upgradeablesOf(session)) holdFile(session, subject).clear();
    target.log("`hardhat deploy` follows the source again.");
    return JOB;
  });
}

async function cancelById(session: Session, id: string): Promise<string> {
  const scheduled = isHexString(id, 32) ? (await readTimelock(session)).scheduled : [];
  const operation = scheduled.find((candidate) => candidate.id === id);
  if (!operation) {
    throw new SitemintError("input", "UnknownOperation", "--id names no operation that is scheduled.", {
      remedy: "Copy the id from `hardhat status`.",
    });
  }
  await cancelOperation(session, operation);
  return `cancel-${id.slice(2, 10)}`;
}

/** The logic to restore when the running logic has no record. Nothing can be checked then, but going back must still work. */
function lastKnownLogic(session: Session, subject: Upgradeable, named: string | undefined): string {
  const logic = session.address(subject.name);
  if (named && named !== logic) {
    const message = `${subject.pointer} points at logic of which there is no record, so only the last known one can be restored.`;
    throw new SitemintError("input", "NothingToRestore", message, { remedy: `Leave out --to, which gives ${logic}.` });
  }
  session.target.log("Warning: the running logic has no record, so what it did to the storage is unknown.");
  return logic;
}

function chooseLogic({ subject, running, used, hold }: UpgradePlan, named: string | undefined): string {
  // Running the command again finishes a restoration, and must not go one version further back.
  if (!named && hold?.reason === "restored") return hold.logic;
  const age = ({ linkedData }: typeof running): number => linkedData.fromBlock;
  const earlier = used.filter((version) => age(version) < age(running)).sort((a, b) => age(b) - age(a));
  const chosen = named ? used.find(({ address }) => address === named) : earlier[0];
  if (chosen) return chosen.address;
  const message = `${subject.runner} have never run ${named ?? "any earlier logic"}.`;
  throw new SitemintError("input", "NothingToRestore", message, {
    remedy: `They have run ${used.map(({ address }) => address).join(", ")}.`,
  });
}
