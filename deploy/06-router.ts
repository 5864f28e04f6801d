import { RENDERER_ARGUMENTS } from "../hardhat/deployment/catalog";
import { deployFirst, deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step("router", "factory", async (session) => {
  if (session.records.find("SiteRouter")) return;
  await deployFirst(session, "SiteRenderer", RENDERER_ARGUMENTS);
  await deployOnce(session, "SiteRouter", [
    session.required("admin"),
    session.address("SiteFactory"),
    session.address("SiteRenderer"),
    session.address("Forwarder"),
    session.required("parent"),
  ]);
});
