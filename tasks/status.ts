import { indent } from "../hardhat/deployment/checks/findings";
import { Session } from "../hardhat/deployment/session";
import { inspect } from "../hardhat/deployment/checks/status";
import type { Target } from "../hardhat/deployment/target";
import { SitemintError } from "../src/core/errors";

export async function status(target: Target): Promise<void> {
  const session = await Session.open(target);
  await session.loadRecords();
  await inspect(session);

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
