import { existsSync } from "node:fs";
import { expect } from "chai";
import { id, parseEther } from "ethers";
import { mined } from "../support/anvil";
import { startExplorers } from "../support/explorers";
import { CollectionRole, PROFILE } from "../support/fixture";
import { DAY, succeeded, useRehearsal } from "../support/rehearsal";
import { type Edit, release, replaced, REWRITTEN } from "../support/releases";

const OPEN = { variables: { MINT_FEE: "0.01 ETH", RESERVED_LABELS: "WWW, admin\nwww" } };
const SOURCE = "contracts/minter/SiteMinter.sol";
const SWAPPED: Edit = {
  ...REWRITTEN,
  sources: { [SOURCE]: (text) => replaced(text, /(uint256 fee;)(\s+)(mapping.*reserved;)/, "$3$2$1") },
};

describe("public minting, added to a deployment", () => {
  const r = useRehearsal("deployed");
  const isOpen = () => r.contract("SiteRouter").hasRole(CollectionRole.Minter, r.record("SiteMinter").address);
  const logic = async () => (await succeeded(r.task("status"))).output.match(/Minter's logic +(\w+)/)![1];

  async function open() {
    await r.sign(await succeeded(r.deploy(OPEN)));
    return r.contract("SiteMinter");
  }

  it("is off unless MINT_FEE is set, and refuses a fee or a label that is none", async () => {
    expect((await succeeded(r.task("status"))).output).to.match(/Public minting +closed/);
    expect((await r.task("minter:fee", { fee: "1" })).output).to.include("has no minter");
    for (const MINT_FEE of ["10000000000000000", "0,01", "-1"]) {
      expect((await r.deploy({ variables: { MINT_FEE } })).output).to.match(/MINT_FEE: .* is not an amount of ether/);
    }
    expect((await r.deploy({ variables: { MINT_FEE: "1", RESERVED_LABELS: "a.b" } })).output).to.include(
      "cannot be a site's label",
    );
    expect((await succeeded(r.task("preflight", {}, { variables: { MINT_FEE: "1" } }))).output).to.include(
      "RESERVED_LABELS is empty",
    );
    expect(existsSync(r.path("SiteMinter.json"))).to.equal(false);
  });

  it("has its labels reserved before the Safe gives it the role, and is then as intended", async () => {
    await succeeded(r.deploy(OPEN));
    const minter = r.contract("SiteMinter");
    expect([await minter.fee(), await minter.isReserved("www"), await isOpen()]).to.deep.equal([
      parseEther("0.01"),
      true,
      false,
    ]);
    expect((await r.task("status", {}, OPEN)).output).to.include("MINT_FEE is set, and public minting is closed");

    await r.sign(await succeeded(r.deploy({ variables: { ...OPEN.variables, RESERVED_LABELS: "www,late" } })));
    expect([await minter.isReserved("late"), await isOpen()]).to.deep.equal([true, true]);
    expect((await succeeded(r.task("status", {}, OPEN))).output).to.match(/Public minting +open, at 0.01 ETH/);
    expect((await succeeded(r.deploy(OPEN))).output)
      .to.include("Nothing was sent")
      .and.not.include("Not finished");

    const explorers = await startExplorers();
    await succeeded(r.task("verify-sources", { only: "sourcify" }, explorers)).finally(explorers.close);
    const names = ["SiteMinter", "SiteMinterLogic"].map(
      (name) => explorers.sourcify.get(r.record(name).address)!.contract,
    );
    expect(names).to.deep.equal(["contracts/minter/SiteMinterProxy.sol:SiteMinterProxy", `${SOURCE}:SiteMinter`]);
  });

  it("is run through tasks, which a later deployment does not undo", async () => {
    const minter = await open();
    await r.sign(await succeeded(r.task("minter:fee", { fee: "0.5" })));
    await r.sign(await succeeded(r.task("minter:reserve", { labels: "blog,Shop" })));
    await r.sign(await succeeded(r.task("minter:release", { labels: "www" })));
    const { output } = await succeeded(r.deploy(OPEN));
    expect(output)
      .to.include("fee is 0.5 ETH, and not MINT_FEE")
      .and.include("on sale: www")
      .and.not.include("Not finished");
    expect([await minter.isReserved("shop"), await minter.isReserved("www")]).to.deep.equal([true, false]);

    const order = [r.stranger.address, "www", Object.values(PROFILE), "0x", "0x"];
    await mined(minter.commit(await minter.commitmentOf(order, id("salt"))));
    await r.passTime(60);
    await mined(minter.mint(order, id("salt"), 0, "0x", { value: parseEther("0.5") }));
    await r.sign(await succeeded(r.task("minter:withdraw")));
    expect(await r.provider.getBalance(r.safe.address)).to.equal(parseEther("0.5"));
    expect((await succeeded(r.task("minter:withdraw"))).output).to.include("holds no fees");
  });

  it("is upgraded through the timelock, can be cancelled and taken back, and keeps its state", async () => {
    const minter = await open();
    const [first, next] = [await logic(), { build: await release({ SiteMinter: REWRITTEN }) }];
    await r.sign(await succeeded(r.deploy(next)));
    await r.sign(await succeeded(r.task("upgrade:cancel", {}, next)));
    expect((await succeeded(r.deploy(next))).output).to.include(`Public mints are held at the logic at ${first}`);

    await succeeded(r.task("upgrade:resume"));
    await r.sign(await succeeded(r.deploy(next)));
    expect((await r.task("status", {}, next)).output).to.include("SiteMinter.upgradeToAndCall(");
    await r.passTime(7 * DAY);
    await succeeded(r.deploy(next));
    expect((await succeeded(r.task("status", {}, next))).output).not.to.include(first);
    expect([await minter.fee(), await minter.isReserved("admin")]).to.deep.equal([parseEther("0.01"), true]);

    await r.sign(await succeeded(r.task("upgrade:restore", { minter: true }, next)));
    await r.passTime(7 * DAY);
    await succeeded(r.task("upgrade:restore", { minter: true }, next));
    expect(await logic()).to.equal(first);
  });

  it("refuses logic whose storage has moved, and sends nothing", async () => {
    await open();
    const nonce = await r.nonce();
    const { output } = await r.deploy({ build: await release({ SiteMinter: SWAPPED }) });
    expect(output).to.include("This SiteMinter is not a safe upgrade").and.include("Its storage does not fit");
    expect(await r.nonce()).to.equal(nonce);
  });
});
