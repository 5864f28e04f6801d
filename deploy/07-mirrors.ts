import { deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["mirrors", "MirrorRegistry"], "router", (session) =>
  deployOnce(session, "MirrorRegistry", [session.address("SiteRouter"), session.address("Forwarder")]),
);
