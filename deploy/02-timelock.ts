import { deployOnce } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";
import { DEFAULT_DELAY } from "../hardhat/deployment/settings";

export default step(["timelock", "Timelock"], "forwarder", (session) =>
  deployOnce(session, "Timelock", [String(session.settings.delay ?? DEFAULT_DELAY), session.required("admin")]),
);
