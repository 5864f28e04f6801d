import { deployPublicResolver, installRegistry, registerParent } from "../hardhat/deployment/ens/local-ens";
import { step } from "../hardhat/deployment/run";

export default step(["local-ens", "ENSRegistry", "PublicResolver"], undefined, async (session) => {
  const { records, target } = session;
  if (target.live || records.find("Forwarder")) return;

  if (!records.find("ENSRegistry")) await installRegistry(session, session.required("wallet").address);
  if (!records.find("PublicResolver")) await deployPublicResolver(session);
  await registerParent(session, session.required("parent"), session.required("admin"));
});
