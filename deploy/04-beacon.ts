import { deployFirst, deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";
import { logicArguments } from "../hardhat/deployment/upgrade/safety";

export default step("beacon", "name-writer", async (session) => {
  if (session.records.find("SiteBeacon")) return;
  await deployFirst(session, "Site", logicArguments(session));
  await deployOnce(session, "SiteBeacon", [session.address("Site"), session.address("Timelock")]);
});
