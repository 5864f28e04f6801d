import { openMinting } from "../hardhat/deployment/minter";
import { step } from "../hardhat/deployment/run";

export default step(["minter", "SiteMinter"], "resolver", openMinting);
