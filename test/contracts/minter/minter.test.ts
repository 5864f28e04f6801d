import { impersonateAccount, loadFixture, setBalance, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { AbiCoder, id, keccak256, namehash, TypedDataEncoder, ZeroAddress } from "ethers";
import { artifacts, ethers, network } from "hardhat";
import { MINTER_INTERFACE } from "../../../src/core/site/minter";
import { CollectionRole, commitOf, deploySystem, hashOf, PROFILE } from "../../support/fixture";
import { addMinter, FEE } from "../../support/minter";
import { installUniversalResolver, UNIVERSAL_RESOLVER } from "../../support/universal-resolver";

const SALT = id("salt");
const DAY = 24 * 60 * 60;
const Moment = { Token: 1, Change: 2 };
const ORDER =
  "(address to,string label,(string name,string description,string externalURL,string image,string repository) profile,bytes contenthash,bytes commit)";
const fields = (list: string) =>
  list.split(",").map((field) => ({ type: field.split(" ")[0], name: field.split(" ")[1] }));
const TYPES = {
  Consent: fields("address to,string label,Profile profile,bytes contenthash,bytes commit,uint256 deadline"),
  Profile: fields("string name,string description,string externalURL,string image,string repository"),
};

const orderFor = (to: any, label = "docs") => ({
  to: to.address ?? to.target,
  label,
  profile: PROFILE,
  contenthash: hashOf(1),
  commit: commitOf(1),
});
const commitmentOf = (order: object, salt = SALT) =>
  keccak256(AbiCoder.defaultAbiCoder().encode([ORDER, "bytes32"], [order, salt]));

async function deployShop() {
  const system: any = await deploySystem();
  const { minter } = await addMinter(system);
  const [buyer, thief, friend] = system.accounts;
  const contract: any = await ethers.deployContract("Buyer");
  const domain = { name: "SiteMinter", version: "1", chainId: 31337, verifyingContract: minter.target };
  return {
    ...system,
    ...{ minter, buyer, thief, friend, contract, domain },
    /** Commits, and lets the wait pass. */
    async ready(order: any) {
      await minter.commit(commitmentOf(order));
      await time.increase(60);
      return order;
    },
    reveal: (order: object, from = buyer, value = FEE, consent: unknown[] = [0, "0x"]) =>
      minter.connect(from).mint(order, SALT, ...consent, { value }),
    revealData: (order: object) => minter.interface.encodeFunctionData("mint", [order, SALT, 0, "0x"]),
  };
}
const loadShop = () => loadFixture(deployShop);

describe("The minter", () => {
  describe("sells", () => {
    it("a live site to a buyer who committed, for the fee", async () => {
      const { minter, router, siteLogic, buyer, reveal } = await loadShop();
      const order = orderFor(buyer);
      expect(await minter.commitmentOf(order, SALT)).to.equal(commitmentOf(order));
      await expect(minter.commit(commitmentOf(order)))
        .to.emit(minter, "Committed")
        .withArgs(commitmentOf(order));
      await time.increase(60);
      expect(await minter.connect(buyer).mint.staticCall(order, SALT, 0, "0x", { value: FEE })).to.equal(1);
      const sale = reveal(order);
      await expect(sale).to.changeEtherBalances([buyer, minter], [-FEE, FEE]);
      await expect(sale).to.emit(minter, "SiteSold").withArgs(1, buyer.address, FEE);
      const site = siteLogic.attach(await router.siteOf(1));
      expect([await site.owner(), await site.label(), await site.liveContenthash()]).to.deep.equal([
        buyer.address,
        "docs",
        hashOf(1),
      ]);
      expect(await minter.readyAt(commitmentOf(order))).to.equal(0);
    });

    it("from exactly a minute after the commitment until exactly a day after it", async () => {
      for (const [age, error] of [[59, "CommitmentTooNew"], [60], [DAY], [DAY + 1, "NoCommitment"]] as [
        number,
        string?,
      ][]) {
        const { minter, buyer, reveal } = await loadShop();
        await minter.commit(commitmentOf(orderFor(buyer)));
        await time.setNextBlockTimestamp((await time.latest()) + age);
        if (error) await expect(reveal(orderFor(buyer))).to.be.revertedWithCustomError(minter, error);
        else await expect(reveal(orderFor(buyer))).to.emit(minter, "SiteSold");
      }
    });

    it("on a commitment that had expired and was made again, after a new wait", async () => {
      const { minter, buyer, ready, reveal } = await loadShop();
      const order = await ready(orderFor(buyer));
      await time.increase(DAY);
      await minter.commit(commitmentOf(order));
      await expect(reveal(order)).to.be.revertedWithCustomError(minter, "CommitmentTooNew");
      await time.increase(60);
      await expect(reveal(order)).to.emit(minter, "SiteSold");
    });

    it("only the very order that was committed to", async () => {
      const { minter, buyer, thief, ready, reveal } = await loadShop();
      const order = await ready(orderFor(buyer));
      const changes = [
        { label: "blog" },
        { contenthash: hashOf(2) },
        { commit: "0x" },
        ...Object.keys(PROFILE).map((field) => ({ profile: { ...PROFILE, [field]: "https://x" } })),
      ];
      for (const change of changes)
        await expect(reveal({ ...order, ...change })).to.be.revertedWithCustomError(minter, "NoCommitment");
      await expect(reveal({ ...order, to: thief.address }, thief)).to.be.revertedWithCustomError(
        minter,
        "NoCommitment",
      );
      await expect(
        minter.connect(buyer).mint(order, id("other"), 0, "0x", { value: FEE }),
      ).to.be.revertedWithCustomError(minter, "NoCommitment");
    });

    it("at the fee that holds at the reveal, and returns what is over", async () => {
      const { minter, buyer, ready, reveal } = await loadShop();
      const [first, second] = [await ready(orderFor(buyer)), await ready(orderFor(buyer, "blog"))];
      await minter.setFee(FEE + 1n);
      await expect(reveal(first))
        .to.be.revertedWithCustomError(minter, "FeeNotPaid")
        .withArgs(FEE, FEE + 1n);
      await expect(reveal(first, buyer, 3n * FEE)).to.changeEtherBalances([buyer, minter], [-FEE - 1n, FEE + 1n]);
      await minter.setFee(0);
      await expect(reveal(second)).to.changeEtherBalances([buyer, minter], [0, 0]);
    });
  });

  describe("refuses", () => {
    it("a reserved label, also one reserved after the commitment, until it is released", async () => {
      const { minter, router, buyer, ready, reveal } = await loadShop();
      const [www, docs] = [await ready(orderFor(buyer, "www")), await ready(orderFor(buyer))];
      await expect(minter.setReserved(["blog", "docs"], true))
        .to.emit(minter, "LabelReservedSet")
        .withArgs("docs", true);
      for (const order of [www, docs])
        await expect(reveal(order)).to.be.revertedWithCustomError(minter, "LabelReserved").withArgs(order.label);
      await router.mint(buyer, "blog", PROFILE, "0x", "0x");
      await minter.setReserved(["www"], false);
      await expect(reveal(www)).to.emit(minter, "SiteSold");
    });

    it("to reserve or offer what is no label", async () => {
      const { minter } = await loadShop();
      await expect(minter.setReserved(["ok", "Admin"], true))
        .to.be.revertedWithCustomError(minter, "InvalidLabel")
        .withArgs("Admin");
      await expect(minter.requireForSale("a.b")).to.be.revertedWithCustomError(minter, "InvalidLabel");
    });

    it("a label whose subname has a resolver of its own, in either ENS", async () => {
      const { minter, ens, publicResolver, buyer, ready, reveal } = await loadShop();
      await ens.setSubnodeRecord(namehash("sites.eth"), id("docs"), ZeroAddress, publicResolver, 0);
      await expect(reveal(await ready(orderFor(buyer))))
        .to.be.revertedWithCustomError(minter, "LabelShadowed")
        .withArgs("docs");

      const universal: any = await installUniversalResolver();
      await universal.setV2Resolver(namehash("blog.sites.eth"), publicResolver);
      await expect(minter.requireForSale("blog")).to.be.revertedWithCustomError(minter, "LabelShadowed");
      await minter.requireForSale("wiki");
      await ens.setResolver(namehash("sites.eth"), ZeroAddress);
      await minter.requireForSale("wiki");
    });

    it("a label whose subname has an owner and no resolver, also one given after the commitment, until it has none", async () => {
      const { minter, ens, admin, buyer, thief, contract, ready, reveal } = await loadShop();
      const order = await ready(orderFor(buyer));
      for (const holder of [thief, contract, buyer, admin]) {
        await ens.setSubnodeOwner(namehash("sites.eth"), id("docs"), holder);
        await expect(reveal(order)).to.be.revertedWithCustomError(minter, "LabelShadowed").withArgs("docs");
      }
      await ens.setSubnodeOwner(namehash("sites.eth"), id("docs"), ZeroAddress);
      await expect(reveal(order)).to.emit(minter, "SiteSold");
    });

    it("a blocked payer, and whatever the router refuses, keeping the commitment", async () => {
      const { minter, router, buyer, friend, domain, ready, reveal } = await loadShop();
      const order = await ready(orderFor(buyer));
      const deadline = (await time.latest()) + DAY;
      await router.setAccountBlocked(friend, true);
      const consent = [deadline, await buyer.signTypedData(domain, TYPES, { ...order, deadline })];
      await expect(reveal(order, friend, FEE, consent))
        .to.be.revertedWithCustomError(minter, "AccountBlocked")
        .withArgs(friend.address);
      await router.pause();
      await expect(reveal(order)).to.be.revertedWithCustomError(router, "EnforcedPause");
      await router.unpause();
      await router.revokeRole(CollectionRole.Minter, minter);
      await expect(reveal(order)).to.be.revertedWithCustomError(router, "MissingCollectionRole");
      await router.grantRole(CollectionRole.Minter, minter);
      await expect(reveal(order)).to.emit(minter, "SiteSold");
    });

    it("ether that buys nothing", async () => {
      const { minter, buyer } = await loadShop();
      await expect(buyer.sendTransaction({ to: minter, value: 1 })).to.be.revertedWithoutReason();
    });
  });

  describe("gives a site to another account", () => {
    it("only with its signature over that order, until the deadline", async () => {
      const { minter, router, buyer, thief, friend, domain, ready, reveal } = await loadShop();
      const order = await ready(orderFor(friend));
      const deadline = (await time.latest()) + 100;
      const signed = (signer: any, change = {}, elsewhere = {}) =>
        signer.signTypedData({ ...domain, ...elsewhere }, TYPES, { ...order, deadline, ...change });
      expect(await minter.consentDigest(order, deadline)).to.equal(
        TypedDataEncoder.hash(domain, TYPES, { ...order, deadline }),
      );

      const wrong = [
        "0x",
        await signed(thief),
        await signed(friend, { contenthash: hashOf(2) }),
        await signed(friend, { deadline: 1 }),
        await signed(friend, {}, { chainId: 1 }),
      ];
      for (const signature of wrong) {
        await expect(reveal(order, buyer, FEE, [deadline, signature]))
          .to.be.revertedWithCustomError(minter, "RecipientNotConsenting")
          .withArgs(friend.address);
      }
      await time.setNextBlockTimestamp(deadline - 1);
      const expired = [deadline - 2, await signed(friend, { deadline: deadline - 2 })];
      await expect(reveal(order, buyer, FEE, expired)).to.be.revertedWithCustomError(minter, "RecipientNotConsenting");
      await time.setNextBlockTimestamp(deadline);
      await expect(reveal(order, buyer, 2n * FEE, [deadline, await signed(friend)])).to.changeEtherBalances(
        [buyer, friend],
        [-FEE, 0],
      );
      expect(await router.ownerOf(1)).to.equal(friend.address);
    });
  });

  describe("against a front-runner", () => {
    it("lets a copy of the commitment neither fail nor delay the buyer", async () => {
      const { minter, buyer, thief, reveal } = await loadShop();
      const commitment = commitmentOf(orderFor(buyer));
      await minter.connect(thief).commit(commitment);
      const readyAt = (await time.latest()) + 60;
      await expect(minter.connect(buyer).commit(commitment)).not.to.emit(minter, "Committed");
      await time.increase(55);
      await minter.connect(thief).commit(commitment);
      expect(await minter.readyAt(commitment)).to.equal(readyAt);
      await time.increaseTo(readyAt);
      await expect(reveal(orderFor(buyer))).to.emit(minter, "SiteSold");
    });

    it("gives the label to the buyer, whatever is put ahead of its reveal in the same block", async () => {
      const { minter, router, buyer, thief, ready } = await loadShop();
      const [order, stolen] = [await ready(orderFor(buyer)), orderFor(thief)];
      const paid = { value: FEE, gasLimit: 2_000_000 };
      const ahead = { ...paid, maxPriorityFeePerGas: 10n ** 10n, maxFeePerGas: 10n ** 11n };
      await network.provider.send("evm_setAutomine", [false]);
      try {
        const own = await minter.connect(buyer).mint(order, SALT, 0, "0x", paid);
        await minter.connect(thief).mint(order, SALT, 0, "0x", ahead);
        await minter.connect(thief).commit(commitmentOf(stolen), { ...ahead, value: 0 });
        await minter.connect(thief).mint(stolen, SALT, 0, "0x", ahead);
        await network.provider.send("evm_mine");
        expect((await own.wait()).index).to.equal(3);
      } finally {
        await network.provider.send("evm_setAutomine", [true]);
      }
      expect([await router.ownerOf(1), await ethers.provider.getBalance(minter)]).to.deep.equal([buyer.address, FEE]);
    });
  });

  describe("against a hostile recipient", () => {
    it("has used up the commitment before the token arrives", async () => {
      const { minter, contract, ready, revealData } = await loadShop();
      const data = revealData(await ready(orderFor(contract)));
      await contract.plan(Moment.Token, minter, data, { value: FEE });
      await expect(contract.buy(minter, data, { value: FEE })).to.be.revertedWithCustomError(minter, "NoCommitment");
    });

    it("makes a purchase inside another pay for itself", async () => {
      for (const moment of Object.values(Moment)) {
        const { minter, router, contract, ready, revealData } = await loadShop();
        const [outer, inner] = [
          revealData(await ready(orderFor(contract))),
          revealData(await ready(orderFor(contract, "blog"))),
        ];
        await contract.plan(moment, minter, inner);
        await expect(contract.buy(minter, outer, { value: 5n * FEE })).to.be.revertedWithCustomError(
          minter,
          moment === Moment.Token ? "FeeNotPaid" : "EtherRefused",
        );
        await contract.plan(moment, minter, inner, { value: 2n * FEE });
        await expect(contract.buy(minter, outer, { value: 5n * FEE })).to.changeEtherBalance(minter, 2n * FEE);
        expect(await router.balanceOf(contract)).to.equal(2);
      }
    });

    it("sells nothing if the change is refused, and needs no change for the exact fee", async () => {
      const { minter, router, contract, ready, revealData } = await loadShop();
      const data = revealData(await ready(orderFor(contract)));
      await contract.plan(Moment.Change, router, "0xdeadbeef");
      await expect(contract.buy(minter, data, { value: FEE + 1n }))
        .to.be.revertedWithCustomError(minter, "EtherRefused")
        .withArgs(contract.target);
      await expect(contract.buy(minter, data, { value: FEE })).to.emit(minter, "SiteSold");
    });
  });

  describe("obeys", () => {
    it("the router's admin alone for the fee, the labels and the ether, and follows a change of admin", async () => {
      const { minter, router, buyer, thief, friend, ready, reveal } = await loadShop();
      await reveal(await ready(orderFor(buyer)));
      for (const role of [CollectionRole.Minter, CollectionRole.Moderator, CollectionRole.Verifier])
        await router.grantRole(role, thief);
      const other = minter.connect(thief);
      for (const call of [
        () => other.setFee(0),
        () => other.setReserved(["www"], false),
        () => other.withdraw(thief),
      ]) {
        await expect(call())
          .to.be.revertedWithCustomError(minter, "MissingCollectionRole")
          .withArgs(thief.address, CollectionRole.Admin);
      }
      for (const to of [ZeroAddress, router.target])
        await expect(minter.withdraw(to)).to.be.revertedWithCustomError(minter, "EtherRefused");

      await router.grantRole(CollectionRole.Admin, thief);
      await expect(other.setFee(7)).to.emit(minter, "FeeSet").withArgs(7);
      const withdrawal = other.withdraw(friend);
      await expect(withdrawal).to.changeEtherBalances([minter, friend], [-FEE, FEE]);
      await expect(withdrawal).to.emit(minter, "Withdrawn").withArgs(friend.address, FEE);
    });

    it("the timelock alone for an upgrade, which keeps the fee, the labels, the commitments and the ether", async () => {
      const { minter, router, timelock, ens, admin, buyer, ready, reveal } = await loadShop();
      await reveal(await ready(orderFor(buyer, "blog")));
      const order = await ready(orderFor(buyer));
      const next = await ethers.deployContract("SiteMinter", [router, timelock, ens, UNIVERSAL_RESOLVER]);
      await expect(minter.upgradeToAndCall(next, "0x"))
        .to.be.revertedWithCustomError(minter, "NotTimelock")
        .withArgs(admin.address);

      await impersonateAccount(timelock.target);
      await setBalance(timelock.target, 10n ** 18n);
      await expect(minter.connect(await ethers.getSigner(timelock.target)).upgradeToAndCall(next, "0x")).to.emit(
        minter,
        "Upgraded",
      );
      expect([await minter.fee(), await minter.isReserved("www")]).to.deep.equal([FEE, true]);
      await reveal(order);
      expect(await ethers.provider.getBalance(minter)).to.equal(2n * FEE);
    });

    it("one initialisation, in the proxy's constructor, and none of the logic", async () => {
      // Deployed here and not in the fixture, which the mutation run leaves as it is.
      const { minter, logic, proxy } = await addMinter(await loadShop());
      const { name, version } = await minter.eip712Domain();
      expect([name, version, await minter.isReserved("www")]).to.deep.equal(["SiteMinter", "1", true]);
      await expect(proxy.deploymentTransaction()).to.emit(minter, "FeeSet").withArgs(FEE);
      for (const each of [minter, logic])
        await expect(each.initialize(0, [])).to.be.revertedWithCustomError(minter, "InvalidInitialization");
    });
  });

  it("reports its interface, by the id that the library looks for", async () => {
    const { minter } = await loadShop();
    let xor = 0n;
    new ethers.Interface((await artifacts.readArtifact("ISiteMinter")).abi).forEachFunction(
      ({ selector }) => (xor ^= BigInt(selector)),
    );
    expect(BigInt(MINTER_INTERFACE)).to.equal(xor);
    const reported = await Promise.all(
      [MINTER_INTERFACE, "0x01ffc9a7", "0xffffffff"].map((each) => minter.supportsInterface(each)),
    );
    expect(reported).to.deep.equal([true, true, false]);
  });
});
