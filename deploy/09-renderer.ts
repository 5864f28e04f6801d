import { ENS_ARGUMENTS } from "../hardhat/deployment/catalog";
import { deployVersion } from "../hardhat/deployment/records/contracts";
import { step } from "../hardhat/deployment/run";
import { sendOrPropose } from "../hardhat/deployment/send/roles";

export default step(["renderer", "SiteRenderer"], "router", async (session) => {
  const inUse = (): Promise<string> => session.read("SiteRouter", "renderer");
  const { address } = await deployVersion(session, "SiteRenderer", ENS_ARGUMENTS);
  if (address !== (await inUse())) {
    const summary = `Have the renderer at ${address} draw every token`;
    await sendOrPropose(session, "admin", session.call(summary, "SiteRouter", "setRenderer", [address]));
  }
  session.records.markInUse("SiteRenderer", await inUse());
});
