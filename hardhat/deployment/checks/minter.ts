import { formatEther } from "ethers";
import type { ContractName } from "../catalog";
import { labelsToChange } from "../minter";
import { holds } from "../send/authority";
import type { Session } from "../session";
import { MINTER } from "../upgrade/upgradeable";
import { needsLogic } from "./logic";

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
  if (!isNew) await compareSettings(session);
  const logic = await findings.attempt(() => needsLogic(session, MINTER, "SiteMinter"));
  return [...(logic ? (["SiteMinterLogic"] as const) : []), ...(isNew ? (["SiteMinter"] as const) : [])];
}

/** The variables only open the sale. After that the admin's tasks decide, and a deployment does not undo them. */
export async function compareSettings(session: Session): Promise<void> {
  const { settings, findings } = session;
  const fee = await session.read<bigint>("SiteMinter", "fee");
  if (settings.mintFee !== undefined && settings.mintFee !== fee) {
    findings.warn(`The minter's fee is ${formatEther(fee)} ETH, and not MINT_FEE. \`hardhat minter:fee\` changes it.`);
  }
  if (!(await holds(session, "minter", session.address("SiteMinter")))) return;
  const onSale = await labelsToChange(session, settings.reservedLabels, true);
  if (onSale.length > 0) {
    findings.warn(
      `RESERVED_LABELS has labels that are on sale: ${onSale.join(", ")}. \`hardhat minter:reserve\` keeps them.`,
    );
  }
}
