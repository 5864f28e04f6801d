import { step } from "../hardhat/deployment/run";
import { upgrade } from "../hardhat/deployment/upgrade/upgrade";

export default step("upgrade", "router", upgrade);
