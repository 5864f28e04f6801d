import type { ContractName } from "../catalog";
import { findVersion, inspectSource } from "../records/contracts";
import type { Session } from "../session";
import { checkUpgrade, describeHold, planUpgrade } from "../upgrade/upgrade";
import type { Upgradeable } from "../upgrade/upgradeable";

/** Checks the logic that a deployment would put behind a proxy, and says whether it has yet to be deployed. */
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
