import { step } from "../hardhat/deployment/run";
import { upgrade } from "../hardhat/deployment/upgrade/upgrade";
import { SITE } from "../hardhat/deployment/upgrade/upgradeable";

export default step(["upgrade"], "router", (session) => upgrade(session, SITE));
