import { step } from "../hardhat/deployment/run";
import { scheduleOrExecute } from "../hardhat/deployment/upgrade/timelock";
import { formatDuration } from "../src/core/chain/parse";

export default step(["upgrade-delay"], "router", async (session) => {
  const { delay } = session.settings;
  if (delay === undefined || BigInt(delay) === (await session.read<bigint>("Timelock", "getMinDelay"))) return;
  const summary = `Change the delay of upgrades to ${formatDuration(delay)}`;
  await scheduleOrExecute(session, [session.call(summary, "Timelock", "updateDelay", [delay])]);
});
