import { ENS_ARGUMENTS } from "../hardhat/deployment/catalog";
import { deployFirst, deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["router", "SiteRouter"], "factory", async (session) => {
  if (session.records.find("SiteRouter")) return;
  await deployFirst(session, "SiteRenderer", ENS_ARGUMENTS);
  await deployOnce(session, "SiteRouter", [
    session.required("admin"),
    session.address("SiteFactory"),
    session.address("SiteRenderer"),
    session.address("Forwarder"),
    session.required("parent"),
  ]);
});
