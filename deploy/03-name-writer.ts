import { deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";

export default step(["name-writer", "NameWriter"], "timelock", (session) => deployOnce(session, "NameWriter"));
