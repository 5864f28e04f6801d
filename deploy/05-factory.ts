import { deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["factory", "SiteFactory"], "beacon", (session) =>
  deployOnce(session, "SiteFactory", [session.address("SiteBeacon")]),
);
