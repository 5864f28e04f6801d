import { dataLength } from "ethers";
import { formatEth } from "../../../src/core/tx/gas";
import type { ContractName } from "../catalog";
import { buildOf } from "../records/contracts";
import { initialFees, formatGwei, readFeeMarket } from "../../../src/core/tx/fees";
import type { Session } from "../session";

const CREATION_GAS = 53_000;
const GAS_PER_DATA_BYTE = 16;
const GAS_PER_CODE_BYTE = 200;
// Bounds on what the constructors store, and on the calls that follow them.
const CONSTRUCTOR_GAS: Partial<Record<ContractName, number>> = {
  Timelock: 200_000,
  SiteRouter: 300_000,
  SiteMinter: 200_000,
};
const GAS_PER_RESERVED_LABEL = 32_000;
const OTHER_CONSTRUCTOR_GAS = 60_000;
const CALLS_GAS = 200_000;

/** Checks that the deployer can pay for these contracts, even if fees rise as far as its transactions allow. */
export async function checkCost(session: Session, names: ContractName[]): Promise<void> {
  const { node, sender, settings, findings, target } = session;
  if (names.length === 0) return;
  const market = await readFeeMarket(node.chain);
  const fees = await findings.attempt(() => initialFees(market, settings.feeCap, "MAX_FEE_GWEI"));
  const price = fees?.maxFeePerGas ?? settings.feeCap;

  const gas = await estimateGas(session, names);
  const estimate = `about ${gas.toLocaleString("en-US")} gas, which is up to ${formatEth(gas * price, "up")} at ${formatGwei(price)}`;
  const balance = sender && (await node.balance(sender.address));
  if (sender && balance !== undefined && balance < gas * price) {
    const missing = formatEth(gas * price - balance, "up");
    findings.problem(
      `The deployer, ${sender.address}, has ${formatEth(balance, "down")}, and this takes ${estimate}. Send it ${missing} more.`,
    );
  } else if (findings.problems.length === 0) target.log(`To deploy: ${names.join(", ")}.\nThat takes ${estimate}.`);
}

/** From sizes, since a node cannot estimate a constructor that calls a contract which does not exist yet. */
async function estimateGas(session: Session, names: ContractName[]): Promise<bigint> {
  let gas =
    CALLS_GAS + (names.includes("SiteMinter") ? GAS_PER_RESERVED_LABEL * session.settings.reservedLabels.length : 0);
  for (const name of names) {
    const { bytecode, deployedBytecode } = await buildOf(session, name);
    gas += CREATION_GAS + (CONSTRUCTOR_GAS[name] ?? OTHER_CONSTRUCTOR_GAS);
    gas += GAS_PER_DATA_BYTE * dataLength(bytecode) + GAS_PER_CODE_BYTE * dataLength(deployedBytecode);
  }
  return BigInt(gas);
}
