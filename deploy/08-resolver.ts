import { readParent } from "../hardhat/deployment/ens/parent";
import { resolverArguments, wireParent } from "../hardhat/deployment/ens/wiring";
import { deployVersion } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["resolver", "SiteResolver"], "mirrors", async (session) => {
  const parent = await readParent(session.node, session.required("parent"));
  const { address } = await deployVersion(session, "SiteResolver", await resolverArguments(session, parent));
  await wireParent(session, parent, address);
});
