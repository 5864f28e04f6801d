import { expect } from "chai";
import { Contract, id, namehash, toQuantity, ZeroAddress } from "ethers";
import { mined } from "../support/anvil";
import { CollectionRole, HASHES } from "../support/fixture";
import { DAY, failed, NAME, NODE, succeeded, useRehearsal } from "../support/rehearsal";
import { deploySafe } from "../support/safe";
import { UNIVERSAL_RESOLVER } from "../support/universal-resolver";

const CID = "bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4";
const PROPOSER = id("PROPOSER_ROLE");

describe("the tasks that run the collection", () => {
  const r = useRehearsal("deployed");
  const router = () => r.contract("SiteRouter");
  const members = async (role: number) => [...(await router().roleMembers(role))];
  const keyless = { variables: { DEPLOYER_PRIVATE_KEY: undefined, ADMIN_ADDRESS: undefined } };
  const throughSafe = async (...args: string[]) => r.sign(await succeeded(r.hardhat(args, keyless)));
  const asStranger = () => ({ variables: { DEPLOYER_PRIVATE_KEY: r.stranger.privateKey } });
  const grantToStranger = async (role: string) =>
    r.sign(await succeeded(r.task("roles:grant", { role, account: r.stranger.address })));

  it("mints through the Safe, to an ENS name, with a first build", async () => {
    await throughSafe("mint", "--label", "docs", "--to", NAME, "--name", "Lantern Docs", "--content", CID);
    const site = new Contract(await router().siteOf(1), r.record("Site").abi, r.provider);
    expect(await site.owner!()).to.equal(r.stranger.address);
    expect(await site.liveContenthash!()).to.equal(HASHES.ipfs);
    expect((await site.profile!()).name).to.equal("Lantern Docs");
  });

  it("mints at once with a Minter's key, and explains a label that is taken", async () => {
    await grantToStranger("minter");
    const { output } = await succeeded(r.task("mint", { label: "docs", to: r.stranger.address }, asStranger()));
    expect(output).to.include(`docs.${NAME} is token 1, and its contract is ${await router().siteOf(1)}`);

    const refusal = await failed(r.hardhat(["mint", "--label", "docs", "--to", r.stranger.address]));
    expect(refusal)
      .to.match(/this would fail. The label "docs" belongs to site 1/)
      .and.not.include("Safe Transaction Builder file");
  });

  it("warns of a subname's own owner or resolver before it signs a mint or writes its Safe file", async () => {
    const ens: any = r.ens.connect(r.deployer);
    const universal = await r.place("UniversalResolverDouble", UNIVERSAL_RESOLVER);
    const resolver = r.publicResolver.target;
    await mined(ens.setSubnodeOwner(NODE, id("owned"), r.safe.address));
    await mined(ens.setSubnodeRecord(NODE, id("resolved"), ZeroAddress, resolver, 0));
    await mined(universal.setV2Resolver!(namehash(`moved.${NAME}`), resolver));
    await grantToStranger("minter");

    const mint = async (label: string, options) =>
      (await succeeded(r.task("mint", { label, to: NAME }, options))).output;
    for (const options of [keyless, asStranger()]) {
      for (const [label, cause] of Object.entries({
        owned: `is owned in ENS by ${r.safe.address}`,
        resolved: `has its own resolver, ${resolver}`,
        moved: `has its own resolver, ${resolver}`,
      })) {
        expect(await mint(label, options)).to.match(new RegExp(`^Warning: ${label}.${NAME} ${cause}`));
      }
      expect(await mint("free", options)).not.to.include("Warning");
    }
  });

  it("does not say that there is nothing to do if the node stopped long ago", async () => {
    await succeeded(r.task("unpause"));
    r.proxy.intercept = async ({ method }, forward) => {
      if (method === "web3_clientVersion") return { result: "Geth" };
      const reply = (await forward()) as any;
      if (method === "eth_getBlockByNumber") reply.result.timestamp = toQuantity(Math.floor(Date.now() / 1000) - 3600);
      return reply;
    };
    for (const job of ["unpause", "status"] as const) {
      expect((await r.task(job)).error).to.equal("NodeBehind");
    }
  });

  it("grants, lists and revokes a role", async () => {
    const flags = ["--role", "verifier", "--account", r.stranger.address];
    await throughSafe("roles:grant", ...flags);
    const { output } = await succeeded(r.hardhat(["roles"]));
    expect(output).to.include(`verifier   ${r.safe.address}, ${r.stranger.address}`);
    await throughSafe("roles:revoke", ...flags);
    expect(await members(CollectionRole.Verifier)).to.deep.equal([r.safe.address]);
  });

  it("pauses and unpauses", async () => {
    await throughSafe("pause");
    expect(await router().paused()).to.be.true;
    expect((await succeeded(r.task("pause"))).output).to.equal("The collection is paused already.");
    expect(r.safeFiles()).to.be.empty;
    await throughSafe("unpause");
    expect(await router().paused()).to.be.false;
  });

  it("blocks and unblocks a site, which can be named though it no longer resolves", async () => {
    await r.sign(await succeeded(r.task("mint", { label: "docs", to: r.stranger.address })));
    await throughSafe("block", "--site", "docs");
    expect(await router().isSiteBlocked(1)).to.be.true;
    await throughSafe("unblock", "--site", `docs.${NAME}`);
    expect(await router().isSiteBlocked(1)).to.be.false;
  });

  it("blocks and unblocks an account at once with a Moderator's key", async () => {
    await grantToStranger("moderator");
    const account = r.anvil.wallets[5]!.address;
    await succeeded(r.task("block", { account }, asStranger()));
    expect(await router().isAccountBlocked(account)).to.be.true;
    await succeeded(r.task("unblock", { account }, asStranger()));
    expect(await router().isAccountBlocked(account)).to.be.false;
  });

  const MISTAKES = [
    ["block", {}, "Give either --site or --account"],
    ["block", { site: "nothing" }, "nothing"],
    ["roles:grant", { role: "owner", account: NAME }, "minter"],
    ["mint", { label: "-docs", to: NAME }, "hyphen"],
    ["hand-over", { to: ZeroAddress }, "zero address"],
    ["upgrade:cancel", { id: "0x12" }, "Copy the id from `hardhat status`"],
  ] as const;
  for (const [job, args, cause] of MISTAKES) {
    it(`refuses ${job} with ${JSON.stringify(args)}`, async () => {
      const { error, output } = await r.task(job, args);
      expect(error).to.be.a("string");
      expect(output).to.include(cause);
      expect(r.safeFiles()).to.be.empty;
    });
  }

  describe("hand-over", () => {
    async function makeAdmin(to: string) {
      await throughSafe("hand-over", "--to", to);
      await r.passTime(7 * DAY);
      expect((await succeeded(r.task("hand-over", { to }))).output).to.include(`${to} is an admin too`);
    }

    it("moves every role and the timelock from one Safe to another", async () => {
      const next = await deploySafe([r.anvil.wallets[6]!]);
      await makeAdmin(next.address);
      const options = { variables: { ADMIN_ADDRESS: next.address } };
      const handOver = () => succeeded(r.task("hand-over", { to: next.address }, options));
      await r.sign(await handOver(), next);
      await r.passTime(7 * DAY);
      await r.sign(await handOver(), next);

      for (const role of Object.values(CollectionRole)) expect(await members(role)).to.deep.equal([next.address]);
      expect(await r.contract("Timelock").hasRole(PROPOSER, r.safe.address)).to.be.false;
      await succeeded(r.task("status", {}, options));
    });

    it("never has the old admin's key remove itself, not even if ADMIN_ADDRESS is changed too soon", async () => {
      await makeAdmin(r.stranger.address);
      const to = r.anvil.wallets[6]!.address;
      const variables = { ...asStranger().variables, ADMIN_ADDRESS: to };
      let output = "";
      for (let run = 0; run < 3; run++) {
        ({ output } = await succeeded(r.task("hand-over", { to }, { variables })));
        await r.passTime(7 * DAY);
      }
      expect(output).to.include(`${to} has to make these calls`);
      for (const account of [r.stranger, to])
        expect(await r.contract("Timelock").hasRole(PROPOSER, account)).to.be.true;
    });
  });
});
