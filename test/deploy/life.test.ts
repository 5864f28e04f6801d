// `npm run amsterdam` runs this file under that fork's gas prices too.
import { takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import hre from "hardhat";
import { runDeployment } from "../../hardhat/deployment/run";
import { targetOf } from "../../hardhat/deployment/target";
import * as sitemint from "../../src";
import { deploySystem, registerName } from "../support/fixture";
import { makeFolder, memoryStore } from "../support/folders";
import { alice, bob, fund, guardian, owner, publisher, send, stranger } from "../support/library";
import { addMinter } from "../support/minter";
import { runDeployScripts } from "../support/rehearsal";
import { OWN_NAME } from "../support/scene";

describe(`at the gas prices of the network ${hre.network.name}`, () => {
  const LABELS = Array.from({ length: 400 }, (_, n) => `label${n}`).join();

  for (const [what, variables] of Object.entries({
    "a deployment": {},
    "a deployment with 400 reserved labels": { MINT_FEE: "0.01", RESERVED_LABELS: LABELS },
  })) {
    it(`the estimate of ${what} is within a fifth of what it uses`, async () => {
      const snapshot = await takeSnapshot();
      const lines: string[] = [];
      const target = { ...targetOf(hre), variables, remembered: undefined, log: (line) => void lines.push(line) };
      await runDeployment(target, runDeployScripts).finally(snapshot.restore);

      const gasIn = (pattern: RegExp) => Number(pattern.exec(lines.join("\n"))![1]!.replaceAll(",", ""));
      // A live network has ENS already.
      const used = gasIn(/transactions: ([\d,]+) gas/) - gasIn(/Deploy PublicResolver: done.*?, ([\d,]+) gas/);
      expect(gasIn(/about ([\d,]+) gas/) / used).to.be.within(0.95, 1.2);
    });
  }

  it("a site is bought, linked, released and vetoed through the relay, rolled back, sold and burned", async () => {
    const system: any = await deploySystem();
    await addMinter(system);
    await registerName(system, "lantern", owner.address);
    for (const account of [owner, stranger]) await fund(account);
    const chain = await sitemint.connect({ provider: hre.network.provider });
    const collection = await sitemint.findCollection({ chain, parent: "sites.eth" });
    const storage = { store: memoryStore() };
    const folder = (text: string) => ({ source: makeFolder({ "index.html": text }), storage, commit: "" });

    let waited: unknown;
    const minted = await sitemint.mint({
      collection,
      label: "docs",
      ...folder("one"),
      via: send(owner),
      maxPrice: "0.01",
      onProgress: ({ message }) => message.startsWith("Waiting for the commitment") && (waited ??= time.increase(60)),
    });
    const site = minted.site!;
    const asOwner = { site, via: send(owner) };
    const expectServed = async ({ contenthash }: any) => {
      for (const name of [site.name, OWN_NAME])
        expect((await sitemint.resolveName({ chain, name })).contenthash?.hex, name).to.equal(contenthash.hex);
    };
    /** The signer has no ether, and a stranger pays. */
    const relayed = async (write, signer, options) => {
      const signed = await write({ site, via: { mode: "sign", signer }, ...options });
      await sitemint.relay({ chain, via: send(stranger), request: signed.request });
      return signed;
    };

    await sitemint.linkName({ ...asOwner, name: OWN_NAME });
    await expectServed(minted);
    for (const [role, { address }] of Object.entries({ publisher, guardian, reviewer: bob }))
      await sitemint.grantRole({ ...asOwner, role: role as sitemint.SiteRole, account: address });
    const second = await relayed(sitemint.publish, publisher, folder("two"));
    await expectServed(second);

    await sitemint.updateSite({ ...asOwner, reviewDelay: 3600, approvalThreshold: 1 });
    const third = await relayed(sitemint.publish, publisher, folder("three"));
    await relayed(sitemint.approveBuild, bob, { version: 3, contenthash: third.contenthash.text });
    await time.increase(3600);
    await sitemint.promoteBuild({ site, via: send(stranger) });
    await expectServed(third);
    await relayed(sitemint.vetoBuild, guardian, { version: 3 });
    await expectServed(second);
    await relayed(sitemint.rollback, guardian, { version: 1 });
    await expectServed(minted);

    // Under Amsterdam's prices the largest image needs more gas than Osaka allows a transaction.
    const image = "data:image/png;base64,".padEnd(16_384, "A");
    await sitemint.updateSite({ ...asOwner, profile: { image } });
    expect((await sitemint.getStatus({ site })).profile.image).to.equal(image);

    await sitemint.transferSite({ ...asOwner, to: alice.address });
    await fund(alice);
    await sitemint.burnSite({ site, via: send(alice) });
    expect((await sitemint.resolveName({ chain, name: site.name })).contenthash).to.equal(undefined);
  });
});
