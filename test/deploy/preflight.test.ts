import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { id, parseEther, parseUnits, toQuantity, Wallet, ZeroAddress } from "ethers";
import type { Variables } from "../../hardhat/variables";
import { mined } from "../support/anvil";
import { HASHES } from "../support/fixture";
import { tempDir } from "../support/folders";
import { DAY, NAME, NODE, type Rehearsal, succeeded, useRehearsal } from "../support/rehearsal";
import { release, REWORDED, REWRITTEN } from "../support/releases";

async function refusal(r: Rehearsal, options?: Parameters<Rehearsal["deploy"]>[0]) {
  const nonce = await r.nonce();
  const { error, output } = await r.deploy(options);
  expect(error, output).to.equal("PreflightFailed");
  expect(await r.nonce()).to.equal(nonce);
  return output;
}

describe("before a first deployment", () => {
  const r = useRehearsal("empty");

  it("has no default for the key, the parent or the admin", async () => {
    const variables = { DEPLOYER_PRIVATE_KEY: undefined, PARENT_NAME: undefined, ADMIN_ADDRESS: undefined };
    const output = await refusal(r, { variables });
    expect(output).to.include("Found 3 problems");
    for (const name of Object.keys(variables)) expect(output).to.include(`${name} is not set`);
  });

  it("names what is wrong with the variables, the parent and the balance all at once", async () => {
    const poor = Wallet.createRandom();
    const variables = { DEPLOYER_PRIVATE_KEY: poor.privateKey, PARENT_NAME: "nobody.eth", ADMIN_ADDRESS: "0x12" };
    const output = await refusal(r, { variables });
    expect(output).to.include("Found 3 problems");
    expect(output).to.match(/ADMIN_ADDRESS: .* is not an address/);
    expect(output).to.include("nobody.eth does not exist on mainnet");
    expect(output).to.match(new RegExp(`${poor.address}, has 0.0 ETH, .* Send it [\\d.]+ ETH more`));
  });

  const BAD: [keyof Variables, string, string][] = [
    ["ADMIN_ADDRESS", ZeroAddress, "zero address"],
    ["ADMIN_ADDRESS", "0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266", "wrong checksum"],
    ["PARENT_NAME", "two words.eth", "not an ENS name"],
    ["UPGRADE_DELAY", "604800000", "over a year"],
    ["UPGRADE_DELAY", "soon", "duration"],
    ["MAX_FEE_GWEI", "1,5", "amount of gwei"],
    ["WAIT_SECONDS", "0", "above zero"],
    ["KEEP_DEPLOYED", "Site", "no immutable contract"],
  ];
  for (const [name, value, cause] of BAD) {
    it(`refuses ${name}=${value}`, async () => {
      expect(await refusal(r, { variables: { [name]: value } })).to.match(new RegExp(`${name}: .*${cause}`));
    });
  }

  it("refuses a node of another chain, along with the variables' problems", async () => {
    r.proxy.intercept = ({ method }, forward) => (method === "eth_chainId" ? { result: "0xaa36a7" } : forward());
    const output = await refusal(r, { variables: { PARENT_NAME: undefined } });
    expect(output).to.include("is on chain 11155111, and mainnet is chain 1").and.include("PARENT_NAME is not set");
  });

  it("keeps a rehearsal's records out of the real folder", async () => {
    for (const folder of [undefined, "./deployments/"]) {
      expect(await refusal(r, { variables: { DEPLOYMENTS_DIR: folder } })).to.include("only imitates mainnet");
    }
  });

  it("refuses an expired parent", async () => {
    await r.expireIn(-DAY);
    expect(await refusal(r)).to.include(`${NAME} expired at`);
  });

  it("warns that a parent with a content hash can never be linked, and passes the subname that it proposes", async () => {
    const check = async (PARENT_NAME: string) =>
      (await succeeded(r.task("preflight", {}, { variables: { PARENT_NAME } }))).output;
    expect(await check(NAME)).not.to.include("content hash");
    for (const hash of [HASHES.ipfs, HASHES.ipns, "0xff"]) {
      await mined((r.publicResolver.connect(r.deployer) as any).setContenthash(NODE, hash));
      expect(await check(NAME))
        .to.include(`Warning: ${NAME} has a content hash`)
        .and.include(`such as sites.${NAME}`)
        .and.include("read the warnings above");
    }
    await mined((r.ens.connect(r.deployer) as any).setSubnodeOwner(NODE, id("sites"), r.deployer));
    expect(await check(`sites.${NAME}`)).not.to.include("content hash");
  });

  it("refuses to start while the base fee is over the cap", async () => {
    await r.provider.send("anvil_setNextBlockBaseFeePerGas", [toQuantity(parseUnits("31", "gwei"))]);
    await r.provider.send("evm_mine", []);
    expect(await refusal(r, { variables: { MAX_FEE_GWEI: "30" } })).to.include("31 gwei, which is over your cap of 30");
  });

  it("asks for a balance that is enough, and not much more than is used", async () => {
    await r.provider.send("anvil_setBalance", [r.deployer.address, "0x0"]);
    const [, gas, needed] = /about ([\d,]+) gas.* Send it ([\d.]+) ETH/.exec(await refusal(r))!;
    await r.provider.send("anvil_setBalance", [r.deployer.address, toQuantity(parseEther(needed!))]);
    const [, used] = /transactions: ([\d,]+) gas/.exec((await succeeded(r.deploy())).output)!;
    const number = (text?: string) => Number(text!.replaceAll(",", ""));
    expect(number(gas) / number(used)).to.be.within(1, 1.15);
  });

  it("only warns of an admin that is no contract and of an expiry that cannot be read, and takes pasted values", async () => {
    await r.provider.send("anvil_setCode", [r.registrar.target, "0x"]);
    const variables = {
      ADMIN_ADDRESS: `eth:${r.stranger.address.toLowerCase()}`,
      DEPLOYER_PRIVATE_KEY: r.deployer.privateKey.slice(2),
      PARENT_NAME: "Lantern.ETH.",
      UPGRADE_DELAY: "2d",
    };
    const { output } = await succeeded(r.deploy({ variables }));
    expect(output).to.include(`Warning: The admin, ${r.stranger.address}, is no contract`);
    expect(output).to.include(`Warning: The expiry of ${NAME} cannot be read`);
    expect(await r.contract("SiteRouter").parentName()).to.equal(NAME);
    expect(await r.contract("Timelock").getMinDelay()).to.equal(2 * DAY);
  });
});

describe("before a later run", () => {
  const r = useRehearsal("deployed");

  it("refuses another parent", async () => {
    expect(await refusal(r, { variables: { PARENT_NAME: "other.eth" } })).to.include(`this deployment is for ${NAME}`);
  });

  it("refuses an admin that the deployment does not have", async () => {
    expect(await refusal(r, { variables: { ADMIN_ADDRESS: r.stranger.address } })).to.include(
      "is no admin of the router",
    );
  });

  it("refuses records whose contracts the chain lacks or has otherwise", async () => {
    await r.provider.send("anvil_setCode", [r.record("SiteFactory").address, "0x"]);
    await r.provider.send("anvil_setCode", [r.record("Forwarder").address, "0x6000"]);
    const output = await refusal(r);
    expect(output).to.match(/SiteFactory is recorded at \w+, where the chain has no code/);
    expect(output).to.match(/Forwarder is recorded at \w+, where the chain has other code/);
  });

  it("does not deploy a second system when the records are lost", async () => {
    const { address } = r.record("SiteRouter");
    r.dir = tempDir();
    expect(await refusal(r)).to.include(`already serves the sites of the router at ${address}`);
  });

  it("does not deploy a contract again when its record alone is lost", async () => {
    rmSync(r.path("NameWriter.json"));
    expect(await refusal(r)).to.include("The record of NameWriter is missing");
  });

  it("refuses records that are cut short, of a later format or of another chain", async () => {
    const edit = (file: string, change: (text: string) => string) =>
      writeFileSync(r.path(file), change(readFileSync(r.path(file), "utf8")));
    edit("Timelock.json", (text) => text.slice(0, 100));
    edit("Forwarder.json", (text) => text.replace('"formatVersion": 1', '"formatVersion": 2'));
    edit(".chainId", () => "5");
    const output = await refusal(r);
    expect(output).to.include("Timelock.json is not as a deployment wrote it");
    expect(output).to.include("Forwarder.json has format 2").and.include("not marked as chain 1's");
  });

  it("reads records that git checked out with Windows line ends", async () => {
    for (const file of ["Site.json", ".chainId"]) {
      writeFileSync(r.path(file), `${readFileSync(r.path(file), "utf8")}\n`.replaceAll("\n", "\r\n"));
    }
    expect((await succeeded(r.deploy())).output).to.include("Nothing was sent");
  });

  it("stays out of a folder that a living run holds", async () => {
    writeFileSync(r.path(".lock"), String(process.ppid));
    expect(await refusal(r)).to.include("Another run is working in");
    expect(existsSync(r.path(".lock"))).to.be.true;
  });

  it("reports a changed immutable contract, and leaves it alone once told to keep it", async () => {
    const build = await release({ SiteRouter: REWRITTEN });
    const { address } = r.record("SiteRouter");
    expect(await refusal(r, { build })).to.include(`SiteRouter at ${address} differs from its source`);

    const nonce = await r.nonce();
    const { output } = await succeeded(r.deploy({ build, variables: { KEEP_DEPLOYED: "siterouter" } }));
    expect(output).to.include(`Warning: SiteRouter at ${address} differs`);
    expect(await r.nonce()).to.equal(nonce);
  });

  it("takes a changed comment for no change", async () => {
    const build = await release({
      SiteRouter: REWORDED,
      Site: REWORDED,
      SiteResolver: REWORDED,
      SiteRenderer: REWORDED,
    });
    expect((await succeeded(r.deploy({ build }))).output)
      .to.include("Nothing was sent")
      .and.not.include("differs");
  });
});
