import { formatEther, Interface, type JsonFragment } from "ethers";
import { MINTER_ROLE } from "../../src/core/site/minter";
import type { ContractName } from "./catalog";
import { buildOf, creationOf, deploy, deployFirst } from "./records/contracts";
import { hasRole, sendOrPropose } from "./send/roles";
import type { Call, Session } from "./session";
import { needsLogic, upgrade } from "./upgrade/upgrade";
import { MINTER } from "./upgrade/upgradeable";

/** Deploys the minter if MINT_FEE asks for one, keeps its logic current, and lets it mint once its labels are reserved. */
export async function openMinting(session: Session): Promise<void> {
  const { records, settings } = session;
  const { mintFee, reservedLabels } = settings;
  if (!records.find("SiteMinter")) {
    if (mintFee === undefined) return;
    await deployProxy(session, mintFee);
  }
  await upgrade(session, MINTER);
  const [proxy, logic] = [records.get("SiteMinter"), records.get("SiteMinterLogic")];
  const abi = proxyAbi(proxy.abi, logic.abi);
  if (JSON.stringify(abi) !== JSON.stringify(proxy.abi)) records.save("SiteMinter", { ...proxy, abi });

  if (mintFee === undefined || (await hasRole(session, "minter", proxy.address))) return;
  // A Safe makes the calls of its file in order, so the labels are reserved before the sale opens.
  const missing = await labelsToChange(session, reservedLabels, true);
  if (missing.length > 0) await sendOrPropose(session, "admin", reserveCall(session, missing, true));
  const fee = formatEther(await session.read<bigint>("SiteMinter", "fee"));
  const summary = `Let anyone buy a site for ${fee} ETH, by giving the minter role to ${proxy.address}`;
  const grant = session.call(summary, "SiteRouter", "grantRole", [MINTER_ROLE, proxy.address]);
  await sendOrPropose(session, "admin", grant);
}

export async function labelsToChange(session: Session, labels: string[], reserved: boolean): Promise<string[]> {
  const now = await Promise.all(labels.map((label) => session.read<boolean>("SiteMinter", "isReserved", [label])));
  return labels.filter((_, index) => now[index] !== reserved);
}

export function reserveCall(session: Session, labels: string[], reserved: boolean): Call {
  const summary = reserved ? `Keep ${labels.join(", ")} from sale` : `Put ${labels.join(", ")} on sale`;
  return session.call(summary, "SiteMinter", "setReserved", [labels, reserved]);
}

async function deployProxy(session: Session, fee: bigint): Promise<void> {
  await deployFirst(session, "SiteMinterLogic", MINTER.arguments(session));
  const { abi } = await buildOf(session, "SiteMinterLogic");
  const initialization = new Interface(abi).encodeFunctionData("initialize", [fee, session.settings.reservedLabels]);
  const { record, ...creation } = await creationOf(session, "SiteMinter", [
    session.address("SiteMinterLogic"),
    initialization,
  ]);
  await deploy(session, { ...creation, record: { ...record, abi: proxyAbi(record.abi, abi) } });
}

/** The proxy's own constructor, which explorers need, and the functions that it answers. */
function proxyAbi(proxy: JsonFragment[], logic: JsonFragment[]): JsonFragment[] {
  return [...proxy.filter(({ type }) => type === "constructor"), ...logic.filter(({ type }) => type !== "constructor")];
}

/** The minter's contracts that a deployment would create. */
export async function checkMinter(session: Session): Promise<ContractName[]> {
  const { records, settings, findings } = session;
  const { mintFee, reservedLabels } = settings;
  const isNew = !records.find("SiteMinter");
  if (isNew && mintFee === undefined) {
    if (reservedLabels.length > 0) findings.warn("RESERVED_LABELS does nothing without MINT_FEE.");
    return [];
  }
  if (isNew && reservedLabels.length === 0) {
    findings.warn(
      "RESERVED_LABELS is empty, so anyone may buy any label, such as www or admin. A sold label never returns.",
    );
  }
  if (!isNew) await compareMinterSettings(session);
  const logic = await findings.attempt(() => needsLogic(session, MINTER, "SiteMinter"));
  return [...(logic ? (["SiteMinterLogic"] as const) : []), ...(isNew ? (["SiteMinter"] as const) : [])];
}

/** Warns where the minter differs from MINT_FEE or RESERVED_LABELS. They set only its first state: tasks change it later. */
export async function compareMinterSettings(session: Session): Promise<void> {
  const { settings, findings } = session;
  const fee = await session.read<bigint>("SiteMinter", "fee");
  if (settings.mintFee !== undefined && settings.mintFee !== fee) {
    findings.warn(`The minter's fee is ${formatEther(fee)} ETH, and not MINT_FEE. \`hardhat minter:fee\` changes it.`);
  }
  if (!(await hasRole(session, "minter", session.address("SiteMinter")))) return;
  const onSale = await labelsToChange(session, settings.reservedLabels, true);
  if (onSale.length > 0) {
    findings.warn(
      `RESERVED_LABELS has labels that are on sale: ${onSale.join(", ")}. \`hardhat minter:reserve\` keeps them.`,
    );
  }
}
