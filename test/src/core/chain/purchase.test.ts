import { setStorageAt, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ContractFactory, id, namehash } from "ethers";
import { ethers } from "hardhat";
import { readRelease } from "../../../../scripts/release/release";
import { findMinter, mint, type Progress } from "../../../../src";
import { expectFailure, HELLO, HELLO_HASH } from "../../../support/cli";
import { useCommand } from "../../../support/cli-chain";
import { failure } from "../../../support/failure";
import { makeFolder } from "../../../support/folders";
import { loadSite, owner, publisher, send, stranger, untouched } from "../../../support/library";
import { addMinter, FEE } from "../../../support/minter";
import { UNIVERSAL_RESOLVER } from "../../../support/universal-resolver";

const WAITING = "Waiting for the commitment";

async function loadShop() {
  const { system, site } = await loadSite();
  const { minter } = await addMinter(system);
  /** @param meanwhile Happens during the wait, after which the minute is over. */
  function buy(options = {}, meanwhile?: () => unknown) {
    let waited: unknown;
    const onProgress = ({ message }: Progress) => {
      if (message.startsWith(WAITING)) waited ??= Promise.resolve(meanwhile?.()).then(() => time.increase(60));
    };
    return mint({
      collection: site.collection,
      label: "blog",
      via: send(stranger),
      maxPrice: "0.01",
      onProgress,
      ...options,
    });
  }
  return { system, collection: site.collection, minter, buy, takings: () => ethers.provider.getBalance(minter) };
}

describe("minting with no Minter role", () => {
  it("buys no label whose subname has an owner in ENS, which the minter of 1.1.0 would sell", async () => {
    const { system, minter, buy } = await loadShop();
    const { abi, bytecode } = readRelease("1.1.0").contracts.SiteMinter;
    const { router, timelock, ens, admin } = system;
    const released: any = await new ContractFactory(abi, bytecode, admin).deploy(
      router,
      timelock,
      ens,
      UNIVERSAL_RESOLVER,
    );
    await setStorageAt(minter.target, BigInt(id("eip1967.proxy.implementation")) - 1n, released.target);
    await ens.setSubnodeOwner(namehash("sites.eth"), id("blog"), publisher);
    await minter.requireForSale("blog");
    expect((await untouched(() => failure(buy(), "LabelShadowed"))).message).to.contain(publisher.address);
  });

  it("is refused as before where there is no minter, and costs a Minter nothing where there is", async () => {
    const { site } = await loadSite();
    expect(await findMinter(site)).to.equal(undefined);
    await failure(
      mint({ collection: site.collection, label: "blog", via: send(stranger), maxPrice: 1 }),
      "MissingCollectionRole",
    );

    const { system, collection, minter, buy, takings } = await loadShop();
    expect(await findMinter({ collection })).to.deep.equal({ address: minter.target, fee: `${FEE}` });
    expect(((await buy({ via: send(system.admin), label: "www" })) as any).transactions).to.have.length(1);
    expect(await takings()).to.equal(0);
  });

  it("pays the fee that holds at the reveal, if that is within the maximum", async () => {
    const { system, minter, buy, takings } = await loadShop();
    const result = await buy({ maxPrice: 1 }, () => minter.setFee(2n * FEE));
    expect(result).to.include({ outcome: "sent", tokenId: 2, owner: stranger.address, price: `${2n * FEE}` });
    expect([await system.router.ownerOf(2), await takings()]).to.deep.equal([stranger.address, 2n * FEE]);
  });

  it("stops if the fee rises past the maximum, and later uses the same commitment", async () => {
    const { minter, buy, takings } = await loadShop();
    await failure(
      buy({}, () => minter.setFee(FEE + 1n)),
      "PriceTooHigh",
    );
    expect(await takings()).to.equal(0);
    expect(((await buy({ maxPrice: "0.02" })) as any).transactions).to.have.length(1);
  });

  it("commits anew when the earlier commitment is about to expire", async () => {
    const { minter, buy } = await loadShop();
    await failure(
      buy({}, () => minter.setFee(FEE + 1n)),
      "PriceTooHigh",
    );
    await time.increase(24 * 3600 - 120);
    expect(((await buy({ maxPrice: "0.02" })) as any).transactions).to.have.length(2);
  });

  it("sends nothing for an order that would fail", async () => {
    const { system, buy } = await loadShop();
    const refused = (code: string, options: object) => untouched(() => failure(buy(options), code));
    await refused("PriceTooHigh", { maxPrice: "0.009" });
    await refused("PriceNotAccepted", { maxPrice: undefined });
    await refused("InvalidAmount", { maxPrice: "1,5" });
    await refused("LabelReserved", { label: "www" });
    await refused("LabelTaken", { label: "docs" });
    await refused("TooLong", { profile: { name: "n".repeat(129) } });
    await refused("InsufficientFunds", { via: send(publisher) });
    await refused("RecipientNotConsenting", { to: owner.address });
    await refused("PurchaseNeedsKey", { via: { mode: "sign", signer: stranger } });
    await system.router.setAccountBlocked(stranger, true);
    await refused("AccountBlocked", { to: owner.address, ownerSigner: owner });
  });

  it("buys for an owner who signs, and tells the price in a dry run", async () => {
    const { system, buy } = await loadShop();
    const dry = await untouched(() => buy({ via: { mode: "dry-run", from: stranger.address }, maxPrice: undefined }));
    expect(dry.effects.join()).to.include("0.01 ETH");
    await buy({ to: publisher.address, ownerSigner: publisher });
    expect(await system.router.ownerOf(2)).to.equal(publisher.address);
  });

  describe("from the command", () => {
    const { run, ok } = useCommand();
    const line = (folder: string, ...more: string[]) => ["mint", "blog.sites.eth", folder, ...more];

    it("finishes on its next run when it is killed between its two transactions, and pays once", async () => {
      const { system, takings } = await loadShop();
      const args = line(makeFolder(HELLO), "--max-price", "0.01", "--json");
      const kill = new AbortController();
      const killed = await run(args, {
        as: stranger,
        signal: kill.signal,
        onStderr: (text) => text.includes(WAITING) && kill.abort(),
      });
      expect([killed.code, await ethers.provider.getTransactionCount(stranger)]).to.deep.equal([130, 1]);

      await time.increase(60);
      expect((await ok(args, { as: stranger })).json).to.include({ outcome: "sent", tokenId: 2, price: `${FEE}` });
      expect((await ok(args, { as: stranger })).json).to.include({ outcome: "unchanged", tokenId: 2 });
      expectFailure(
        await run(line(makeFolder({ "index.html": "other" }), "--max-price", "1"), { as: stranger }),
        3,
        /blog/,
      );
      expect([await takings(), await ethers.provider.getTransactionCount(stranger)]).to.deep.equal([FEE, 2]);
      expect(await system.siteLogic.attach(await system.router.siteOf(2)).liveContenthash()).to.equal(HELLO_HASH);
    });

    it("needs --max-price, or a yes at the terminal", async () => {
      const { takings } = await loadShop();
      const args = line(makeFolder(HELLO));
      expectFailure(await untouched(() => run([...args, "--yes"], { as: stranger })), 2, /costs 0.01 ETH.*--max-price/);
      expect((await untouched(() => run(args, { as: stranger, answers: ["n"] }))).code).to.equal(2);
      let waited: unknown;
      const { stderr } = await ok(args, {
        as: stranger,
        answers: ["y"],
        onStderr: (text) => text.includes(WAITING) && (waited ??= time.increase(60)),
      });
      expect([stderr.includes("0.01 ETH"), await takings()]).to.deep.equal([true, FEE]);
    });
  });
});
