import { concat, dataLength, toBeHex, ZeroAddress } from "ethers";
import { grouped } from "../../../src/core/text/text";
import { formatGwei, initialFees, readFeeMarket } from "../../../src/core/tx/fees";
import { estimateGas, formatEth } from "../../../src/core/tx/gas";
import type { Build, ContractName } from "../catalog";
import { buildOf } from "../records/contracts";
import type { Session } from "../session";

/** How many storage slots a constructor fills, where that is more than one. */
const CONSTRUCTOR_SLOTS: Partial<Record<ContractName, number>> = {
  Timelock: 6,
  SiteBeacon: 2,
  SiteRouter: 10,
  SiteMinter: 4,
};
/** A reserved label fills one slot. The rest stands for its calldata and its event. */
const SLOTS_PER_LABEL = 1.25;
/** An empty creation with two slots stands for the later calls, such as setting the parent's resolver. */
const LATER_CALLS = { bytecode: "0x", deployedBytecode: "0x" };

/** Checks that the deployer can pay for these contracts, even if fees rise as far as its transactions allow. */
export async function checkCost(session: Session, names: ContractName[]): Promise<void> {
  const { node, deployer, settings, findings, target } = session;
  if (names.length === 0) return;
  const market = await readFeeMarket(node.chain);
  const fees = await findings.attempt(() => initialFees(market, settings.feeCap, "MAX_FEE_GWEI"));
  const price = fees?.maxFeePerGas ?? settings.feeCap;

  const gas = await findings.attempt(() => estimateDeployment(session, names), "The cost cannot be estimated. ");
  if (gas === undefined) return;
  const cost = BigInt(gas) * price;
  const estimate = `about ${grouped(gas)} gas, which is up to ${formatEth(cost, "up")} at ${formatGwei(price)}`;
  const balance = deployer ? await node.balance(deployer.address) : cost;
  if (balance < cost) {
    findings.problem(
      `The deployer, ${deployer?.address}, has ${formatEth(balance, "down")}, and this takes ${estimate}. Send it ${formatEth(cost - balance, "up")} more.`,
    );
  } else if (findings.problems.length === 0) target.log(`To deploy: ${names.join(", ")}.\nThat takes ${estimate}.`);
}

async function estimateDeployment(session: Session, names: ContractName[]): Promise<number> {
  const labelSlots = Math.ceil(SLOTS_PER_LABEL * session.settings.reservedLabels.length);
  const estimate = (data: string): Promise<number> => estimateGas(session.node.chain, ZeroAddress, { data });
  let gas = await estimate(standIn(LATER_CALLS, 2));
  for (const name of names) {
    const slots = (CONSTRUCTOR_SLOTS[name] ?? 1) + (name === "SiteMinter" ? labelSlots : 0);
    gas += await estimate(standIn(await buildOf(session, name), slots));
  }
  return gas;
}

/**
 * Creation code that sends as many bytes as a contract's, fills as many slots and leaves as much code. The node prices
 * it by the rules of its own fork. It cannot run the real constructors, which call contracts that do not exist yet.
 */
function standIn({ bytecode, deployedBytecode }: Omit<Build, "abi">, slots: number): string {
  const [push2, one, zero, sstore, ret] = ["0x61", "0x6001", "0x5f", "0x55", "0xf3"];
  const stores = Array.from({ length: slots }, (_, slot) => concat([one, push2, toBeHex(slot, 2), sstore]));
  return concat([...stores, push2, toBeHex(dataLength(deployedBytecode), 2), zero, ret, bytecode]);
}
