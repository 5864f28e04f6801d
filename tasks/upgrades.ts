import { isHexString } from "ethers";
import type { Session } from "../hardhat/deployment/session";
import type { Target } from "../hardhat/deployment/target";
import { warnOfGatedSites } from "../hardhat/deployment/upgrade/gated-sites";
import { advance, cancel } from "../hardhat/deployment/upgrade/timelock";
import { readTimelock } from "../hardhat/deployment/upgrade/timelock-history";
import {
  holdAt,
  holdFile,
  planUpgrade,
  upgrade,
  upgradeCall,
  type UpgradePlan,
} from "../hardhat/deployment/upgrade/upgrade";
import { parseAddress } from "../src/core/chain/ens/names";
import { SitemintError } from "../src/core/errors";
import { operate } from "./operation";

// These change what a deployment aims for, so their Safe file replaces its own, which may ask for the opposite.
const JOB = "deploy";

export function cancelUpgrade(target: Target, { id }: { id?: string }): Promise<void> {
  return operate(target, async (session) => {
    if (id !== undefined) return cancelOperation(session, id.trim().toLowerCase());
    const { running, intended, scheduled } = await planUpgrade(session);
    if (scheduled.length === 0) {
      target.log("No upgrade to recorded logic is scheduled. `hardhat status` lists whatever else is, for --id.");
    }
    if (scheduled.length > 0 || (intended && intended !== running)) await holdAt(session, running.address, "cancelled");
    for (const operation of scheduled) await cancel(session, operation);
    return JOB;
  });
}

export function restoreLogic(target: Target, { to }: { to?: string }): Promise<void> {
  return operate(target, async (session) => {
    const named = to === undefined ? undefined : parseAddress(to);
    const running = (): Promise<string> => session.read("SiteBeacon", "implementation");
    const isRecorded = session.records.versionAt("Site", await running()) !== undefined;
    const logic = isRecorded ? chooseLogic(await planUpgrade(session), named) : lastKnownLogic(session, named);
    const record = session.records.versionAt("Site", logic);
    if (record && (await running()) !== logic) await warnOfGatedSites(session, record);
    await holdAt(session, logic, "restored");
    if (isRecorded) await upgrade(session);
    else await advance(session, [upgradeCall(session, logic)]);
    if ((await running()) === logic) target.log(`Sites run the logic at ${logic}.`);
    return JOB;
  });
}

export function resumeUpgrades(target: Target): Promise<void> {
  return operate(target, async (session) => {
    holdFile(session).clear();
    target.log("`hardhat deploy` follows the source of Site again.");
    return JOB;
  });
}

async function cancelOperation(session: Session, id: string): Promise<string> {
  const scheduled = isHexString(id, 32) ? (await readTimelock(session)).scheduled : [];
  const operation = scheduled.find((candidate) => candidate.id === id);
  if (!operation) {
    throw new SitemintError("input", "UnknownOperation", "--id names no operation that is scheduled.", {
      remedy: "Copy the id from `hardhat status`.",
    });
  }
  await cancel(session, operation);
  return `cancel-${id.slice(2, 10)}`;
}

/** For a beacon that points at logic with no record, where the way back must stay open though nothing can be checked. */
function lastKnownLogic(session: Session, named: string | undefined): string {
  const logic = session.address("Site");
  if (named && named !== logic) {
    const message =
      "The beacon points at logic of which there is no record, so only the last known one can be restored.";
    throw new SitemintError("input", "NothingToRestore", message, { remedy: `Leave out --to, which gives ${logic}.` });
  }
  session.target.log("Warning: the running logic has no record, so what it did to the sites' storage is unknown.");
  return logic;
}

function chooseLogic({ running, used, hold }: UpgradePlan, named: string | undefined): string {
  // Running the command again finishes a restoration, and must not go one version further back.
  if (!named && hold?.reason === "restored") return hold.logic;
  const age = ({ linkedData }: typeof running): number => linkedData.fromBlock;
  const earlier = used.filter((version) => age(version) < age(running)).sort((a, b) => age(b) - age(a));
  const chosen = named ? used.find(({ address }) => address === named) : earlier[0];
  if (chosen) return chosen.address;
  throw new SitemintError("input", "NothingToRestore", `Sites have never run ${named ?? "any earlier logic"}.`, {
    remedy: `They have run ${used.map(({ address }) => address).join(", ")}.`,
  });
}
