import { writeFileSync } from "node:fs";
import { expect } from "chai";
import { Contract, dnsEncode, id, namehash, ZeroHash } from "ethers";
import { artifacts } from "hardhat";
import { CONTRACTS } from "../../hardhat/deployment/catalog";
import { readRelease } from "../../scripts/release/release";
import { mined } from "../support/anvil";
import { CollectionRole, commitOf, hashOf, PROFILE, SiteRole } from "../support/fixture";
import { DAY, NAME, NODE, succeeded, useRehearsal } from "../support/rehearsal";
import { frozenBuild } from "../support/releases";

const { Publisher, Reviewer } = SiteRole;
const HOUR = 3600;
const KEEPS_FORWARDER = "is that of 1.0.0 or 1.1.0, and stays";
const LABELS = ["pending", "linked", "opted-out", "burned", "gated", "eased", "kept"] as const;

describe("upgrading a released deployment", () => {
  const r = useRehearsal("empty");
  const frozen = readRelease("1.0.0");
  const abi = artifacts.readArtifactSync("Site").abi;
  const running = (): Promise<string> => r.contract("SiteBeacon").implementation();

  const as = (site: Contract, wallet: number) => site.connect(r.anvil.wallets[wallet]!) as any;
  const [PUBLISHER, REVIEWER, STRANGER] = [5, 6, 7];

  /** The name of the error that a promotion by a stranger meets, if any. */
  const refusalOf = (site: any, version: number) =>
    as(site, STRANGER)
      .promote.staticCall(version)
      .then(
        () => undefined,
        ({ data }) => site.interface.parseError(data).name,
      );

  async function deployFrozen(version: string, variables = {}) {
    const { contracts, layout, minterLayout } = readRelease(version);
    await succeeded(r.deploy({ build: await frozenBuild(version), variables }));
    // A frozen release has no sources to compute a storage layout from, so its frozen layouts go into the records.
    for (const [name, storageLayout] of Object.entries({ Site: layout, SiteMinterLogic: minterLayout })) {
      if (storageLayout) writeFileSync(r.path(`${name}.json`), JSON.stringify({ ...r.record(name), storageLayout }));
    }
    for (const name of CONTRACTS) expect(r.record(name).bytecode, name).to.equal(contracts[name].bytecode);
  }

  /** Each has a live build, a Publisher and a pending build, and then what its label says. */
  async function fillSites() {
    const [owner, router] = [r.stranger, r.contract("SiteRouter")];
    await r.safe.call([await router.grantRole.populateTransaction(CollectionRole.Minter, owner)]);
    const sites = {} as Record<(typeof LABELS)[number], any>;
    for (const [index, label] of LABELS.entries()) {
      await mined(router.mint(owner, label, PROFILE, hashOf(1), commitOf(1)));
      const site = (sites[label] = new Contract(await router.siteOf(index + 1), abi, owner) as any);
      await mined(site.setReviewDelay(HOUR));
      await mined(site.grantRole(Publisher, r.anvil.wallets[PUBLISHER]));
      await mined(as(site, PUBLISHER).publish(hashOf(2), commitOf(2)));
    }
    await mined(r.ens.setSubnodeRecord!(namehash("eth"), id("own"), owner, r.publicResolver, 0));
    await mined(as(r.publicResolver, 4).setAuthorisation(namehash("own.eth"), await sites.linked.nameWriter(), true));
    await mined(sites.linked.linkName("own.eth", r.publicResolver));
    await mined(sites["opted-out"].setAutoUpgrade(false));
    await mined(router.burn(4));
    return sites;
  }

  /** Every view of 1.0.0's that takes no argument, and the history, the roles, the metadata and the subname. */
  async function readBack(site: Contract) {
    const old = new Contract(site.target, frozen.contracts.Site.abi, r.provider) as any;
    const views = old.interface.fragments.filter(
      ({ constant, inputs, name }) => constant && inputs.length === 0 && name !== "implementation",
    );
    const resolver = r.contract("SiteResolver");
    return Promise.all([
      ...views.map(({ name }) => old[name]()),
      old.getBuilds(0, 10),
      ...[0, 1, 2].map((role) => old.roleMembers(role)),
      r
        .contract("SiteRouter")
        .tokenURI(await old.tokenId())
        .catch(() => "burned"),
      resolver.resolve(
        dnsEncode(`${await old.label()}.${NAME}`),
        resolver.interface.encodeFunctionData("contenthash", [ZeroHash]),
      ),
    ]);
  }

  /** Has the Safe schedule what a run asks for, and runs it again once the timelock's delay is over. */
  async function throughTimelock(run: () => ReturnType<typeof r.hardhat> | ReturnType<typeof r.deploy>) {
    const before = await running();
    const proposal = await succeeded<{ error: unknown; output: string }>(run());
    await r.sign(proposal);
    expect(await running()).to.equal(before);
    await r.passTime(7 * DAY);
    await succeeded<{ error: unknown; output: string }>(run());
    return proposal.output;
  }

  it("from 1.1.0 keeps its forwarder, and moves its minter to logic that refuses an owned subname", async () => {
    const variables = { MINT_FEE: "0.01", RESERVED_LABELS: "www" };
    await deployFrozen("1.1.0", variables);
    await r.sign(await r.deploy({ build: await frozenBuild("1.1.0"), variables }));
    const addresses = () => CONTRACTS.map((name) => r.record(name).address);
    const [before, minter] = [addresses(), r.contract("SiteMinter")];
    const refusal = (label: string) =>
      minter.requireForSale(label).then(
        () => undefined,
        ({ revert }) => revert.name,
      );
    await mined((r.ens.connect(r.deployer) as any).setSubnodeOwner(NODE, id("taken"), r.stranger));
    expect(await refusal("taken")).to.equal(undefined);

    expect(await throughTimelock(() => r.deploy())).to.include(KEEPS_FORWARDER);
    expect(await Promise.all(["taken", "www", "free"].map(refusal))).to.eql([
      "LabelShadowed",
      "LabelReserved",
      undefined,
    ]);
    expect([addresses(), await minter.fee()]).to.eql([before, 10n ** 16n]);
    expect((await succeeded(r.task("status"))).output).to.include(KEEPS_FORWARDER);
  });

  it("from 1.0.0 keeps every site as it was, fails closed back under the old logic, and then holds to its thresholds", async () => {
    await deployFrozen("1.0.0");
    const sites = await fillSites();
    const { gated, eased, kept } = sites;
    const readAll = () => Promise.all(Object.values(sites).map(readBack));
    const addresses = CONTRACTS.map((name) => r.record(name).address);
    const readCode = () => Promise.all(addresses.map((address) => r.provider.getCode(address)));
    const [first, state, code] = [await running(), await readAll(), await readCode()];

    expect(await throughTimelock(() => r.hardhat(["deploy"]))).to.include(KEEPS_FORWARDER);
    const second = await running();
    expect(await readAll()).to.eql(state);
    expect(await readCode()).to.eql(code);
    expect(CONTRACTS.filter((name, i) => r.record(name).address !== addresses[i])).to.eql(["Site"]);
    for (const [label, site] of Object.entries(sites)) {
      expect(await site.implementation(), label).to.equal(label === "opted-out" ? first : second);
    }
    expect((await succeeded(r.task("status"))).output).to.include(KEEPS_FORWARDER);
    await mined(as(sites.linked, STRANGER).promote(2));
    expect(await r.publicResolver.contenthash!(namehash("own.eth"))).to.equal(hashOf(2));

    for (const site of [gated, eased, kept]) {
      await mined(site.setApprovalThreshold(1));
      await mined(site.grantRole(Reviewer, r.anvil.wallets[REVIEWER]));
      await mined(as(site, PUBLISHER).publish(hashOf(3), "0x"));
    }
    await mined(kept.setAutoUpgrade(false));
    const warning = await throughTimelock(() => r.task("upgrade:restore"));
    expect(warning).to.include("2 sites have an approval threshold (tokens 5, 6)");
    expect(await running()).to.equal(first);

    // A week has passed, where the delay is an hour.
    expect([await refusalOf(gated, 3), await refusalOf(sites.pending, 2)]).to.eql(["ReviewNotOver", undefined]);
    await mined(as(gated, PUBLISHER).publish(hashOf(4), "0x"));
    await mined(eased.setReviewDelay(2 * HOUR));
    await mined(as(eased, PUBLISHER).publish(hashOf(4), "0x"));
    await r.passTime(100 * DAY);
    expect([await refusalOf(gated, 4), await refusalOf(kept, 3)]).to.eql(["ReviewNotOver", "NotEnoughApprovals"]);

    await succeeded(r.task("upgrade:resume"));
    await throughTimelock(() => r.deploy());
    expect(await running()).to.equal(second);
    expect([await eased.approvalThreshold(), await eased.reviewDelay(), await refusalOf(eased, 4)]).to.eql([
      0n,
      7200n,
      undefined,
    ]);
    expect([await gated.approvalThreshold(), await gated.reviewDelay(), await refusalOf(gated, 4)]).to.eql([
      1n,
      3600n,
      "ReviewNotOver",
    ]);

    await mined(as(gated, PUBLISHER).publish(hashOf(5), "0x"));
    await r.passTime(HOUR);
    expect(await refusalOf(gated, 5)).to.equal("NotEnoughApprovals");
    await mined(as(gated, REVIEWER).approveBuild(5, hashOf(5)));
    await mined(as(gated, STRANGER).promote(5));
    expect(await gated.liveContenthash()).to.equal(hashOf(5));
  });
});
