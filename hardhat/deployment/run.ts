import type { DeployFunction, Receipt } from "hardhat-deploy/types";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { formatEth } from "../../src/core/tx/gas";
import { SitemintError } from "../../src/core/errors";
import { preflight } from "./checks/preflight";
import { isOurs, type Records } from "./records/records";
import { Session } from "./session";
import { type Target, targetOf } from "./target";

export type Step = DeployFunction & { action(session: Session): Promise<void> };

/** The deployment that the scripts are a part of. hardhat-deploy hands them nothing but the runtime environment. */
let current: { session: Session; failure?: unknown } | undefined;

/** Runs `work` if the checks that come before any transaction pass. */
export async function afterPreflight(target: Target, work: (session: Session) => unknown): Promise<void> {
  const session = await Session.open(target, ["DEPLOYER_PRIVATE_KEY", "PARENT_NAME", "ADMIN_ADDRESS"]);
  try {
    await session.takeRecords();
    await preflight(session);
    await work(session);
  } finally {
    session.close();
  }
}

/** Runs `steps` from what the chain holds, and gives an account of what was done. */
export function deployment(target: Target, steps: (session: Session) => Promise<unknown>): Promise<void> {
  return afterPreflight(target, async (session) => {
    await session.sender?.resume();
    await steps(session);
    await session.finish("deploy");
    report(session);
  });
}

/** Has hardhat-deploy run the scripts as one deployment. */
export async function runScripts(target: Target, run: () => Promise<unknown>): Promise<void> {
  await deployment(target, async (session) => {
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
export function step(tags: string[], after: string | undefined, action: Step["action"]): Step {
  const script: DeployFunction = async (hre) => {
    const running = current ?? { session: await sessionInMemory(hre) };
    try {
      // Another script may have sent transactions since the last of ours.
      await running.session.node.catchUp();
      await action(running.session);
    } catch (error) {
      throw (running.failure = error);
    }
    await share(hre, running.session.records);
  };
  return Object.assign(script, { tags: [...tags, "Sitemint"], dependencies: after ? [after] : [], action });
}

/** Tells hardhat-deploy of our records. It is kept from writing them: a kill would leave its file half written. */
async function share({ deployments, network }: HardhatRuntimeEnvironment, records: Records): Promise<void> {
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

function report({ sender, handoff, records, target }: Session): void {
  const { sent = 0, gasUsed = 0n, cost = 0n } = sender ?? {};
  const count = `${sent} transaction${sent === 1 ? "" : "s"}`;
  target.log(
    sent > 0 ? `\nSent ${count}: ${gasUsed.toLocaleString("en-US")} gas, ${formatEth(cost)}.` : "\nNothing was sent.",
  );
  if (!handoff.isEmpty) target.log("Not finished: see above for what is waiting.");
  if (target.live) target.log(`The records are in ${records.dir}.`);
}
