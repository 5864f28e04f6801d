import { deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["forwarder", "Forwarder"], "local-ens", (session) => deployOnce(session, "Forwarder"));
