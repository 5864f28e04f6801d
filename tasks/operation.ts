import { holdsAny } from "../hardhat/deployment/send/authority";
import { checkRecords } from "../hardhat/deployment/checks/checks";
import { Session } from "../hardhat/deployment/session";
import type { Target } from "../hardhat/deployment/target";

/**
 * Runs a job that changes the chain. What the key may not do ends in a Safe Transaction Builder file.
 * @param work Gives the name of that file's job, so that the files of two different jobs can wait side by side.
 */
export async function operate(target: Target, work: (session: Session) => Promise<string>): Promise<void> {
  const session = await Session.open(target);
  try {
    await session.takeRecords();
    await requireDeployment(session);
    // A key with no role decides nothing, and a transaction that it has stuck must not hold up an incident.
    if (session.sender && (await holdsAny(session, session.sender.address))) await session.sender.resume();
    await session.finish(await work(session));
  } finally {
    session.close();
  }
}

/** Opens a deployment for a job that only reads. */
export async function observe(target: Target): Promise<Session> {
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
