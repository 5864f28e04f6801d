import { readFileSync } from "node:fs";
import { expect } from "chai";
import { Contract, ZeroHash } from "ethers";
import { mined } from "../support/anvil";
import { CollectionRole, commitOf, hashOf, PROFILE, SiteRole } from "../support/fixture";
import { DAY, failed, NODE, succeeded, useRehearsal } from "../support/rehearsal";
import { GROWN_SITE, release, REORDERED_SITE, REWRITTEN, siteAllowing } from "../support/releases";
import { deployArtifact } from "../support/safe";

describe("deploying a later release", () => {
  const r = useRehearsal("deployed");
  const running = (): Promise<string> => r.contract("SiteBeacon").implementation();
  let first: string;
  let next: { build: string };

  beforeEach(() => (first = r.record("Site").address));
  before(async () => {
    next = { build: await release({ Site: GROWN_SITE }) };
  });

  async function schedule() {
    await r.sign(await succeeded(r.deploy(next)));
  }

  async function upgrade() {
    await schedule();
    await r.passTime(7 * DAY);
    await succeeded(r.deploy(next));
    return running();
  }

  /** Each has two builds, a third that is pending, and a member in every role. */
  async function fillSites(count: number) {
    const owner = await r.provider.getSigner(r.stranger.address);
    const router = r.contract("SiteRouter");
    await r.safe.call([await router.grantRole.populateTransaction(CollectionRole.Minter, owner)]);
    const publisher = r.anvil.wallets[5]!.address;
    const send = (from: string, { target, interface: abi }: Contract, ...calls: [string, unknown[]][]) => {
      const data = abi.encodeFunctionData("multicall", [calls.map((call) => abi.encodeFunctionData(...call))]);
      return r.provider.send("eth_sendTransactionSync", [{ from, to: target, data, gas: "0x100000" }]);
    };

    const sites: Contract[] = [];
    const { interface: abi } = r.contract("Site");
    for (let n = 1; n <= count; n++) {
      const profile = { ...PROFILE, name: `Site ${n}` };
      await send(owner.address, router, ["mint", [owner.address, `site-${n}`, profile, hashOf(n), commitOf(n)]]);
      const site = new Contract(await router.siteOf(n), abi, owner);
      await send(
        owner.address,
        site,
        ["publish", [hashOf(`${n}b`), commitOf(`${n}b`)]],
        ["setReviewDelay", [n * 60]],
        ...Object.values(SiteRole).map((role): [string, unknown[]] => ["grantRole", [role, publisher]]),
      );
      await send(publisher, site, ["publish", [hashOf(`${n}c`), "0x"]]);
      sites.push(site);
    }
    return sites;
  }

  async function readBack(site: Contract) {
    const getters = ["owner", "label", "profile", "liveVersion", "liveContenthash", "pendingVersion", "promotableAt"];
    const calls = [
      ...[...getters, "reviewDelay", "autoUpgrade"].map((getter) => site.interface.encodeFunctionData(getter)),
      ...Object.values(SiteRole).map((role) => site.interface.encodeFunctionData("roleMembers", [role])),
      site.interface.encodeFunctionData("getBuilds", [0, 10]),
    ];
    return [...(await site.multicall!.staticCall(calls))].join();
  }

  it("moves 100 sites in one transaction, each reading back the same, while an opted-out one stays", async () => {
    const [stayer, ...movers] = (await fillSites(101)) as [Contract, ...Contract[]];
    await mined(stayer.setAutoUpgrade!(false));
    const readAll = () => Promise.all([stayer, ...movers].map(readBack));
    const before = await readAll();
    for (const [index, state] of before.entries()) {
      for (const build of ["", "b", "c"]) expect(state).to.include(hashOf(`${index + 1}${build}`).slice(2));
    }

    const proposal = await succeeded(r.hardhat(["deploy"], next));
    const [, logic] = /Deploy Site: done at (\w+)/.exec(proposal.output)!;
    const summary = `Schedule, with a delay of 7d: Move every site that has not opted out to the logic at ${logic}`;
    expect(proposal.output).to.include(summary);
    expect(JSON.parse(readFileSync(r.safeFiles()[0]!, "utf8")).meta.description).to.include(summary);
    const { blockNumber } = await r.sign(proposal);

    const nonce = await r.nonce();
    const readyAt = new Date(((await r.provider.getBlock(blockNumber))!.timestamp + 7 * DAY) * 1000).toISOString();
    const { output } = await succeeded(r.deploy(next));
    expect(output).to.include(`ready at ${readyAt.slice(0, 10)} ${readyAt.slice(11, 19)} UTC`);
    expect([await running(), r.record("Site").address]).to.deep.equal([first, first]);

    await r.passTime(7 * DAY);
    await succeeded(r.hardhat(["deploy"], next));
    expect(await r.nonce()).to.equal(nonce + 1);
    expect(r.record("Site").address).to.equal(logic);
    expect(await readAll()).to.deep.equal(before);
    expect(await Promise.all(movers.map((site) => site.implementation!()))).to.deep.equal(Array(100).fill(logic));
    expect(await stayer.implementation!()).to.equal(first);

    // Only the new logic allows so long a delay.
    await movers[0]!.setReviewDelay!.staticCall(100 * DAY);
    await expect(stayer.setReviewDelay!.staticCall(100 * DAY)).to.be.rejectedWith("reverted");
    await succeeded(r.task("status", {}, next));
  });

  it("refuses logic that reorders storage before it spends gas", async () => {
    const nonce = await r.nonce();
    const output = await failed(r.hardhat(["deploy"], { build: await release({ Site: REORDERED_SITE }) }));
    expect(output).to.include("not a safe upgrade").and.include("buildCount").and.include(first);
    expect(await r.nonce()).to.equal(nonce);
  });

  it("refuses logic that lacks a function which the router calls", async () => {
    const abi = (fragments: any[]) => fragments.filter(({ name }) => name !== "initialize");
    const { output } = await r.deploy({ build: await release({ Site: { ...GROWN_SITE, abi } }) });
    expect(output).to.include("Nothing was sent").and.include("It lacks initialize(");
  });

  it("checks against the logic that the beacon really has, when a stranger executed the upgrade", async () => {
    await schedule();
    await r.passTime(7 * DAY);
    const timelock = r.contract("Timelock");
    const [{ args }] = await timelock.queryFilter("CallScheduled");
    await mined(timelock.executeBatch([args.target], [0], [args.data], ZeroHash, ZeroHash));
    expect((await r.task("status", {}, next)).output).to.include("records have not yet seen the upgrade");

    // The first layout, which fits the record under Site's own name, but lacks a member that the beacon's logic has.
    const { output } = await r.deploy({ build: await release({ Site: siteAllowing(100) }) });
    expect(output)
      .to.include(`does not fit that of the logic at ${await running()}`)
      .and.include("visits");

    expect((await succeeded(r.deploy(next))).output).to.include("Nothing was sent");
    expect(r.record("Site").address)
      .to.equal(await running())
      .and.not.equal(first);
  });

  it("cancels an upgrade, and proposes it again only when told to", async () => {
    await schedule();
    await r.sign(await succeeded(r.hardhat(["upgrade:cancel"], next)));
    await r.passTime(7 * DAY);
    expect((await succeeded(r.deploy(next))).output).to.include("since an upgrade was cancelled");
    expect(r.safeFiles()).to.be.empty;
    expect(await running()).to.equal(first);
    await succeeded(r.task("status", {}, next));

    const nonce = await r.nonce();
    await succeeded(r.hardhat(["upgrade:resume"], next));
    expect(await upgrade()).not.to.equal(first);
    expect(await r.nonce()).to.equal(nonce + 1);
  });

  it("drops an execution that was left unsent, once the upgrade is to be cancelled", async () => {
    await schedule();
    await r.passTime(7 * DAY);
    r.proxy.intercept = ({ method }, forward) => (method === "eth_sendRawTransaction" ? "cut" : forward());
    expect((await r.deploy({ ...next, variables: { WAIT_SECONDS: "0.2" } })).error).to.equal("NodeUnreachable");
    r.proxy.intercept = undefined;

    await succeeded(r.task("upgrade:cancel", {}, next));
    expect((await succeeded(r.deploy(next))).output).to.include("Cancel: Move every site");
    expect(await running()).to.equal(first);
  });

  it("prepares a pause while an execution is stuck, which a later run then finishes", async () => {
    await schedule();
    await r.passTime(7 * DAY);
    await r.provider.send("evm_setAutomine", [false]);
    const nonce = await r.nonce();
    const variables = { WAIT_SECONDS: "0.05", MAX_FEE_GWEI: "1.5" };
    expect((await r.deploy({ ...next, variables })).error).to.equal("TransactionStuck");
    expect((await succeeded(r.task("pause", {}, { variables }))).output).to.include("Pause every mint and write");

    await r.provider.send("evm_mine", []);
    await succeeded(r.deploy(next));
    expect(r.record("Site").address)
      .to.equal(await running())
      .and.not.equal(first);
    expect(await r.nonce()).to.equal(nonce + 1);
  });

  it("asks to cancel an upgrade that the source has given up", async () => {
    await schedule();
    const run = await succeeded(r.deploy());
    expect(run.output).to.include("Cancel: Move every site");
    await r.sign(run);
    await succeeded(r.task("status"));
  });

  it("restores the last logic through the timelock, and stays there", async () => {
    const second = await upgrade();
    await r.sign(await succeeded(r.hardhat(["upgrade:restore"], next)));
    expect(r.record("Site").address).to.equal(second);

    await r.passTime(7 * DAY);
    expect((await succeeded(r.task("upgrade:restore", {}, next))).output).to.include(`Sites run the logic at ${first}`);
    expect((await succeeded(r.deploy(next))).output)
      .to.include("Nothing was sent")
      .and.not.include("Not finished");
    expect([await running(), r.record("Site").address]).to.deep.equal([first, first]);
  });

  it("has nothing to restore before the first upgrade", async () => {
    expect((await r.task("upgrade:restore")).output).to.include("Sites have never run any earlier logic");
  });

  it("will not upgrade from logic of which it has no record, but can restore from it", async () => {
    const unknown = await deployArtifact(r.record("NameWriter"), r.stranger);
    const { to, data } = await r.contract("SiteBeacon").upgradeTo.populateTransaction(unknown);
    await r.schedule(to, data);
    await r.passTime(7 * DAY);
    await mined(r.contract("Timelock").execute(to, 0, data, ZeroHash, ZeroHash));
    expect((await r.deploy(next)).output).to.include(`The beacon points at ${unknown.target}, of which there is no`);

    await r.sign(await succeeded(r.task("upgrade:restore")));
    await r.passTime(7 * DAY);
    await succeeded(r.task("upgrade:restore"));
    expect(await running()).to.equal(first);
    await succeeded(r.task("status"));
  });

  it("changes the timelock's delay only after the old one has passed", async () => {
    const options = { variables: { UPGRADE_DELAY: "2d" } };
    await r.sign(await succeeded(r.deploy(options)));
    await r.passTime(6 * DAY);
    await succeeded(r.deploy(options));
    expect(await r.contract("Timelock").getMinDelay()).to.equal(7 * DAY);
    await r.passTime(DAY);
    await succeeded(r.deploy(options));
    expect(await r.contract("Timelock").getMinDelay()).to.equal(2 * DAY);
  });

  it("replaces a changed resolver at once and a changed renderer through the Safe", async () => {
    const build = await release({ SiteRenderer: REWRITTEN, SiteResolver: REWRITTEN });
    const [renderer, resolver] = [r.record("SiteRenderer").address, r.record("SiteResolver").address];
    const run = await succeeded(r.hardhat(["deploy"], { build }));
    expect(await r.ens.resolver!(NODE))
      .to.equal(r.record("SiteResolver").address)
      .and.not.equal(resolver);
    expect(await r.contract("SiteResolver").previousResolver()).to.equal(r.publicResolver.target);
    expect(r.record("SiteRenderer").address).to.equal(renderer);
    expect((await r.task("status", {}, { build })).output).to.include(`renderer, ${renderer}, is not the source's`);

    await r.sign(run);
    expect((await succeeded(r.deploy({ build }))).output).to.include("Nothing was sent");
    const inUse = await r.contract("SiteRouter").renderer();
    expect(inUse).to.equal(r.record("SiteRenderer").address).and.not.equal(renderer);
    await succeeded(r.task("status", {}, { build }));
  });
});
