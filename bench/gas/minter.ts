import { id } from "ethers";
import { ethers } from "hardhat";
import { ENS_ARGUMENTS } from "../../hardhat/deployment/catalog";
import { MINTER_ROLE } from "../../src/core/site/minter";
import { SiteMinter__factory } from "../../src/core/generated";
import { build, gasOf, PROFILE, type Workload } from "./workload";

const FEE = 10n ** 16n;

/** A purchase with a first build, for the exact fee. */
export async function measurePurchase({ router, holder, addressOf }: Workload): Promise<Record<string, number>> {
  const logic = await ethers.deployContract("SiteMinter", [router.target, addressOf("Timelock"), ...ENS_ARGUMENTS]);
  const initialization = logic.interface.encodeFunctionData("initialize", [FEE, []]);
  const proxy = await ethers.deployContract("SiteMinterProxy", [logic.target, initialization]);
  await router.grantRole(MINTER_ROLE, proxy.target);

  const minter = SiteMinter__factory.connect(await proxy.getAddress(), holder);
  const [contenthash, commit] = build(1);
  const order = { to: await holder.getAddress(), label: "shop", profile: PROFILE, contenthash, commit };
  const committing = await gasOf(minter.commit(await minter.commitmentOf(order, id("salt"))));
  await ethers.provider.send("evm_increaseTime", [60]);
  return {
    "Commit to a purchase": committing,
    "Reveal it, and mint with a first build": await gasOf(minter.mint(order, id("salt"), 0, "0x", { value: FEE })),
  };
}
