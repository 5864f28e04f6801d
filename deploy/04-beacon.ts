import { deployFirst, deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";
import { SITE } from "../hardhat/deployment/upgrade/upgradeable";

export default step(["beacon", "Site", "SiteBeacon"], "name-writer", async (session) => {
  if (session.records.find("SiteBeacon")) return;
  await deployFirst(session, "Site", SITE.arguments(session));
  await deployOnce(session, "SiteBeacon", [session.address("Site"), session.address("Timelock")]);
});
