import type { DeployFunction, Receipt } from "hardhat-deploy/types";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { SitemintError } from "../../src/core/errors";
import { grouped } from "../../src/core/text/text";
import { formatEth } from "../../src/core/tx/gas";
import type { VariableName } from "../variables";
import { preflight } from "./checks/preflight";
import { checkRecords } from "./checks/shared";
import { isOurs, type Records } from "./records/records";
import { hasAnyRole } from "./send/roles";
import { Session } from "./session";
import { type DeployTarget, targetOf } from "./target";

export type DeployStep = DeployFunction & { action(session: Session): Promise<void> };

/** The deployment that the scripts are a part of. hardhat-deploy hands them nothing but the runtime environment. */
let current: { session: Session; failure?: unknown } | undefined;

/** Runs `work` in a session that holds the lock on the records. */
async function withLockedSession(
  target: DeployTarget,
  required: VariableName[],
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const session = await Session.open(target, required);
  try {
    await session.lockRecords();
    await work(session);
  } finally {
    session.close();
  }
}

/** Runs `work` if the checks that come before any transaction pass. */
export function afterPreflight(target: DeployTarget, work: (session: Session) => unknown): Promise<void> {
  return withLockedSession(target, ["DEPLOYER_PRIVATE_KEY", "PARENT_NAME", "ADMIN_ADDRESS"], async (session) => {
    await preflight(session);
    await work(session);
  });
}

/** Runs `steps` from what the chain holds, and prints a summary. */
export function runDeployment(target: DeployTarget, steps: (session: Session) => Promise<unknown>): Promise<void> {
  return afterPreflight(target, async (session) => {
    await session.deployer?.resume();
    await steps(session);
    await session.finish("deploy");
    report(session);
  });
}

/** Has hardhat-deploy run the scripts as one deployment. */
export async function runScripts(target: DeployTarget, run: () => Promise<unknown>): Promise<void> {
  await runDeployment(target, async (session) => {
    const running: typeof current = (current = { session });
    try {
      await run();
    } catch (error) {
      // hardhat-deploy turns a script's error into text with a stack trace.
      throw running.failure ?? error;
    } finally {
      current = undefined;
    }
  });
}

/** A deploy script. It reads the chain and does only what is missing. The tag `Sitemint` names them all. */
export function step(tags: string[], after: string | undefined, action: DeployStep["action"]): DeployStep {
  const script: DeployFunction = async (hre) => {
    const running = current ?? { session: await sessionInMemory(hre) };
    try {
      // Another script may have sent transactions since the last of ours.
      await running.session.node.pinLatestBlock();
      await action(running.session);
    } catch (error) {
      throw (running.failure = error);
    }
    await syncHardhatDeploy(hre, running.session.records);
  };
  return Object.assign(script, { tags: [...tags, "Sitemint"], dependencies: after ? [after] : [], action });
}

/** Gives hardhat-deploy our records in memory. It must not save them, because its writes are not atomic. */
async function syncHardhatDeploy({ deployments, network }: HardhatRuntimeEnvironment, records: Records): Promise<void> {
  const [known, saves] = [await deployments.all(), network.saveDeployments];
  network.saveDeployments = false;
  try {
    for (const name of Object.keys(known)) if (isOurs(name) && !records.find(name)) await deployments.delete(name);
    for (const [name, { receipt, ...record }] of records.all()) {
      const isKnown = known[name]?.address === record.address && known[name].abi.length === record.abi.length;
      if (!isKnown) await deployments.save(name, { ...record, receipt: receipt as Receipt });
    }
  } finally {
    network.saveDeployments = saves;
  }
}

/** For `deployments.run()` and `deployments.fixture()`, which start the scripts with no task around them. */
async function sessionInMemory(hre: HardhatRuntimeEnvironment): Promise<Session> {
  const target = { ...targetOf(hre), log: hre.deployments.log };
  if (target.deploymentsDir) {
    throw new SitemintError("input", "NotThroughTask", `Deploy to ${target.network} with \`hardhat deploy\`.`);
  }
  const session = await Session.open(target);
  await session.loadRecords();
  session.findings.throwIfAny();
  return session;
}

function report({ deployer, handoff, records, target }: Session): void {
  const { sent = 0, gasUsed = 0n, cost = 0n } = deployer ?? {};
  const count = `${sent} transaction${sent === 1 ? "" : "s"}`;
  target.log(
    sent > 0 ? `\nSent ${count}: ${grouped(Number(gasUsed))} gas, ${formatEth(cost)}.` : "\nNothing was sent.",
  );
  if (!handoff.isEmpty) target.log("Not finished: see above for what is waiting.");
  if (target.live) target.log(`The records are in ${records.dir}.`);
}

/**
 * Runs a job that changes the chain. Calls that the key may not make go into a Safe Transaction Builder file.
 * @param work Returns the job's name, which is part of the file's name, so that one job does not replace another's file.
 */
export function runWriteTask(target: DeployTarget, work: (session: Session) => Promise<string>): Promise<void> {
  return withLockedSession(target, [], async (session) => {
    await requireDeployment(session);
    // A key with no role will send nothing, so its stuck transaction must not delay the Safe file in an incident.
    if (session.deployer && (await hasAnyRole(session, session.deployer.address))) await session.deployer.resume();
    await session.finish(await work(session));
  });
}

/** Opens a deployment for a job that only reads. */
export async function openReadOnly(target: DeployTarget): Promise<Session> {
  const session = await Session.open(target);
  await session.loadRecords();
  await requireDeployment(session);
  return session;
}

async function requireDeployment(session: Session): Promise<void> {
  await session.findings.attempt(() => session.address("SiteRouter"));
  await checkRecords(session);
  session.findings.throwIfAny();
}
