import { expect } from "chai";
import { id, namehash } from "ethers";
import { id, namehash, ZeroAddress } from "ethers";
import { mined } from "../support/anvil";
import { HASHES, PROFILE } from "../support/fixture";
import { DAY, NAME, NODE, succeeded, useRehearsal } from "../support/rehearsal";
import { UNIVERSAL_RESOLVER } from "../support/universal-resolver";

const WRAPPER = "0xD4416b13d2b3a9aBae7AcD5D6C2BbDBE25686401";
const CANNOT_SET_RESOLVER = 8;
const PARENT_CANNOT_CONTROL = 1 << 16;
const IS_DOT_ETH = 1 << 17;
const STILL_IN_CONTROL = "and so can redirect every site";

describe("wiring the parent name", () => {
  const r = useRehearsal("empty");
  const resolver = () => r.record("SiteResolver").address;

  async function wrap(owner: string, fuses = 0) {
    const wrapper = await r.place("NameWrapperDouble", WRAPPER);
    await mined(wrapper.wrap!(NODE, owner, fuses));
    await r.giveParentTo(WRAPPER);
    return wrapper;
  }

  async function expectClientResolves(universalResolver?: string) {
    const mint = r.contract("SiteRouter").mint.populateTransaction(r.deployer, "docs", PROFILE, HASHES.ipfs, "0x");
    await r.safe.call([await mint]);
    const client = r.client(universalResolver);
    const [site, parent] = [await client.getResolver(`docs.${NAME}`), await client.getResolver(NAME)];
    expect(await site!.getContentHash()).to.equal("ipfs://QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4");
    expect(await parent!.getAddress()).to.equal(r.stranger.address);
    expect(await parent!.getText("url")).to.equal("https://lantern.example");
    await succeeded(r.task("status"));
  }

  it("wires an unwrapped parent, whose own records still answer", async () => {
    await succeeded(r.deploy());
    expect(await r.ens.resolver!(NODE)).to.equal(resolver());
    await expectClientResolves();
  });

  it("wires a wrapped parent through the wrapper", async () => {
    await wrap(r.deployer.address);
    expect((await succeeded(r.deploy())).output).to.include(STILL_IN_CONTROL);
    expect(await r.ens.owner!(NODE)).to.equal(WRAPPER);
    await expectClientResolves();
  });

  it("says that a wrapped parent has expired, in its grace period and after it, and nothing of its owner", async () => {
    const wrapper = await wrap(r.deployer.address, PARENT_CANNOT_CONTROL | IS_DOT_ETH);
    const { timestamp } = (await r.provider.getBlock("latest"))!;
    for (const days of [1, 91]) {
      await r.expireIn(-days * DAY);
      await mined(wrapper.setExpiry!(NODE, timestamp + (90 - days) * DAY));
      const { output } = await r.task("preflight");
      expect(output).to.include("Found 1 problem").and.include(`${NAME} expired at`).and.not.include("belongs to");
    }
  });

  it("takes the date of an emancipated subname if that comes before its .eth name's", async () => {
    const [name, wrapper] = [`sites.${NAME}`, await r.place("NameWrapperDouble", WRAPPER)];
    const options = { variables: { PARENT_NAME: name } };
    const expiry = (await r.provider.getBlock("latest"))!.timestamp + 10 * DAY;
    await mined((r.ens.connect(r.deployer) as any).setSubnodeOwner(NODE, id("sites"), WRAPPER));
    for (const fuses of [0, PARENT_CANNOT_CONTROL]) {
      await mined(wrapper.wrap!(namehash(name), r.deployer, fuses));
      await mined(wrapper.setExpiry!(namehash(name), expiry));
      expect((await succeeded(r.task("preflight", {}, options))).output.includes("expires in")).to.equal(fuses !== 0);
    }
    await succeeded(r.deploy(options));
    expect((await r.task("status", {}, options)).output).to.match(
      new RegExp(`Expires +${new Date(expiry * 1000).toISOString().slice(0, 10)}`),
    );
    await r.passTime(11 * DAY);
    expect((await r.task("status", {}, options)).output).to.include(`${name} expired at`);
  });

  it("spends nothing on a parent whose resolver is locked", async () => {
    await wrap(r.deployer.address, CANNOT_SET_RESOLVER);
    expect((await r.deploy()).output).to.include("has burned its CANNOT_SET_RESOLVER fuse");
    expect(await r.nonce()).to.equal(0);
  });

  it("gives a Safe that owns the parent a file that wires it", async () => {
    await wrap(r.safe.address);
    const run = await succeeded(r.deploy());
    expect(run.output).to.include("Not finished").and.not.include("Warning");
    expect((await r.task("status")).output).to.include(`${NAME} is not wired`);

    await r.sign(run);
    expect((await succeeded(r.deploy())).output)
      .to.include(`${NAME} is wired`)
      .and.include("Nothing was sent");
    expect(r.safeFiles()).to.be.empty;
    await expectClientResolves();
  });

  it("warns first of a parent that is someone else's, and prints the exact call for its owner", async () => {
    await r.giveParentTo(r.stranger);
    const { output } = await succeeded(r.hardhat(["deploy"]));
    const before = output.slice(0, output.indexOf("Deploy Forwarder"));
    expect(before).to.include(`belongs to ${r.stranger.address}, which is neither the deployer nor the admin`);
    expect(output).not.to.include("is wired");

    const [, to, data] = /to +(\w+)\n.*\n *data (\w+)/.exec(output)!;
    await mined(r.stranger.sendTransaction({ to, data }));
    expect((await succeeded(r.deploy())).output).to.include(`${NAME} is wired`);
    await expectClientResolves();
  });

  it("says what to set for a name in ENSv2, and leaves its stale entry in the first registry alone", async () => {
    const universal = await r.place("UniversalResolverDouble", UNIVERSAL_RESOLVER);
    await mined(universal.setV2Resolver!(NODE, r.publicResolver));
    const { output } = await succeeded(r.hardhat(["deploy"]));
    expect(output).to.include(`In the ENS app, set its resolver to ${resolver()}`).and.not.include("is wired");
    expect(await r.ens.resolver!(NODE)).to.equal(r.publicResolver.target);

    await mined(universal.setV2Resolver!(NODE, resolver()));
    expect((await succeeded(r.deploy())).output)
      .to.include(`${NAME} is wired`)
      .and.include("Nothing was sent");
    await expectClientResolves(UNIVERSAL_RESOLVER);
  });

  it("wires a name that ENSv2 reaches through its bridge to the first registry", async () => {
    const universal = await r.place("UniversalResolverDouble", UNIVERSAL_RESOLVER);
    await mined(universal.setBridge!(r.registrar));
    expect((await succeeded(r.deploy())).output).to.include(`${NAME} is wired`);
    await expectClientResolves();
  });

  it("warns for as long as the deployer could take the parent back, as its registrant or from above", async () => {
    const parent = `sites.${NAME}`;
    const variables = { PARENT_NAME: parent };
    const registry = r.ens.connect(r.deployer) as any;
    await mined(registry.setSubnodeRecord(NODE, id("sites"), r.deployer, ZeroAddress, 0));
    expect((await succeeded(r.deploy({ variables }))).output).to.include(`${parent} is wired`);
    const status = async () => (await succeeded(r.task("status", {}, { variables }))).output;

    await mined(registry.setOwner(namehash(parent), r.safe.address));
    expect(await status()).to.include(STILL_IN_CONTROL);
    await r.giveParentTo(r.safe.address);
    await mined(r.registrar.setOwner!(id("lantern"), r.deployer));
    expect(await status()).to.include(STILL_IN_CONTROL);
    await mined(r.registrar.setOwner!(id("lantern"), r.safe.address));
    expect(await status()).not.to.include("Warning");
  });
});
