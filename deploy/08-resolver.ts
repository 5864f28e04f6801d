import { deployVersion } from "../hardhat/deployment/records/contracts";
import { readParent } from "../hardhat/deployment/ens/parent";
import { step } from "../hardhat/deployment/run";
import { resolverArguments, wire } from "../hardhat/deployment/ens/wiring";

export default step(["resolver", "SiteResolver"], "mirrors", async (session) => {
  const parent = await readParent(session.node, session.required("parent"));
  const { address } = await deployVersion(session, "SiteResolver", await resolverArguments(session, parent));
  await wire(session, parent, address);
});
