import { deployPublicResolver, installRegistry, registerParent } from "../hardhat/deployment/ens/local-ens";
import { step } from "../hardhat/deployment/run";

export default step("local-ens", undefined, async (session) => {
  const { records, target } = session;
  if (target.live || records.find("Forwarder")) return;

  const owner = session.required("admin");
  if (!records.find("ENSRegistry")) await installRegistry(session, owner);
  if (!records.find("PublicResolver")) await deployPublicResolver(session);
  await registerParent(session, session.required("parent"), owner);
});
