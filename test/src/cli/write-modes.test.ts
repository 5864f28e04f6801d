import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { network } from "hardhat";
import { expectFailure, HELLO, HELLO_CID, HELLO_HASH } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { CollectionRole } from "../../support/fixture";
import { makeFolder, tempDir } from "../../support/folders";
import { guardian, loadSite, owner, publisher, stranger, untouched } from "../../support/library";
import { deploySafe } from "../../support/safe";

describe("sitemint: write modes", () => {
  const { setup, run, ok } = useCommand();

  for (const command of [["transfer", stranger.address], ["burn"], ["revoke", "v1"], ["veto", "v1"]]) {
    it(`${command[0]} asks first, and needs --yes with no terminal`, async () => {
      await loadSite();
      await untouched(async () => {
        expectFailure(await run(command, { as: owner }), 2, /Pass --yes/);
        for (const answer of ["", "n", "yes?"]) {
          expectFailure(await run(command, { as: owner, answers: [answer] }), 2, /Cancelled/);
        }
        expectFailure(await run(command, { as: owner, answers: ["\x03"] }), 130, /Interrupted/);
        await ok([...command, "--dry-run"], { as: owner });
      });
      expect((await ok([...command, "--json"], { as: owner, answers: [" Y"] })).json.outcome).to.equal("sent");
    });
  }

  it("says what a transfer clears before it asks", async () => {
    await loadSite();
    const { stderr } = await run(["transfer", stranger.address], { as: owner, answers: ["n"] });
    expect(stderr.split("Go ahead?")[0]).to.include(publisher.address).and.to.include(guardian.address);
  });

  it("writes a file that a real Safe executes", async () => {
    const { system, contract } = await loadSite();
    const safe = await deploySafe([system.admin]);
    await ok(["transfer", safe.address, "--yes"], { as: owner });
    const file = join(tempDir(), "batch.json");
    const { stdout } = await ok(["publish", makeFolder(HELLO), "--safe", `eth:${safe.address}`, "--safe-file", file]);
    expect(stdout).to.include("not yet sent").and.to.include(file);
    await safe.execute(file);
    expect(await contract.liveContenthash()).to.equal(HELLO_HASH);
  });

  it("shows a dry run's CID and cost, and stores nothing", async () => {
    await loadSite();
    const { stdout } = await ok(["publish", makeFolder(HELLO), "--dry-run"], { as: owner });
    expect(stdout).to.match(new RegExp(`^CID +${HELLO_CID}$`, "m"));
    expect(stdout).to.match(/^Cost +about 0\.\d+ ETH for [\d,]+ gas$/m);
    expect(readdirSync(setup.store)).to.be.empty;
  });

  it("writes no request when there is nothing to do, and one that expires when told", async () => {
    await loadSite();
    const [folder, file] = [makeFolder(HELLO), join(tempDir(), "request.json")];
    await ok(["publish", folder], { as: owner });
    const { json } = await ok(["publish", folder, "--sign-only", file, "--json"], { as: publisher });
    expect(json).to.include({ outcome: "unchanged", version: 2, file: null });
    expect(existsSync(file)).to.equal(false);

    await ok(["rollback", "--sign-only", file, "--valid-for", "10m"], { as: publisher });
    await network.provider.send("evm_increaseTime", [700]);
    expectFailure(await run(["relay", file], { as: stranger }), 3, /expired/);
  });

  it("writes over an earlier request or Safe file, and over nothing else", async () => {
    await loadSite();
    const folder = makeFolder({ ".env": "SITEMINT_PRIVATE_KEY=1", "made-by-mktemp": "" });
    const toFile = (name: string) => [
      ["set", "--name", "x", "--sign-only", join(folder, name)],
      ["set", "--name", "x", "--safe", owner.address, "--safe-file", join(folder, name)],
    ];
    for (const args of [...toFile("made-by-mktemp"), ...toFile("made-by-mktemp")]) await ok(args, { as: owner });
    for (const args of toFile(".env")) expectFailure(await run(args, { as: owner }), 2, /holds something else/);
    expect(readFileSync(join(folder, ".env"), "utf8")).to.equal("SITEMINT_PRIVATE_KEY=1");
    expectFailure(await run(["set", "--name", "x", "--sign-only", "-"], { as: owner }), 2, /standard output/);
  });

  it("takes --yes where it would not have asked", async () => {
    const { contract } = await loadSite();
    await ok(["set", "--review-delay", "1h", "--yes"], { as: owner });
    expect(await contract.reviewDelay()).to.equal(3600);
  });

  it("turns a contract's refusal into a sentence with its remedy", async () => {
    await loadSite();
    const result = await run(["publish", makeFolder(HELLO), "--json"], { as: stranger });
    expectFailure(result, 3, /neither the site's owner nor a Publisher.*have the owner grant the role/);
    expect(result.json.error).to.include({ kind: "refused", code: "MissingSiteRole" });
    expectFailure(
      await run(["publish", makeFolder(HELLO)], { as: publisher }),
      3,
      /has 0\.0 ETH, and must hold 0\.0+\d{1,3} ETH.*--sign-only/,
    );
  });

  it("publishes revoked content only with --force", async () => {
    await loadSite();
    const folder = makeFolder(HELLO);
    await ok(["publish", folder], { as: owner });
    await ok(["revoke", "live", "--yes"], { as: guardian });
    expectFailure(await run(["publish", folder], { as: owner }), 3, /revoked.*pass --force/);
    expect((await ok(["publish", folder, "--force"], { as: owner })).stdout).to.match(/^Build +v3, live$/m);
  });

  it("says that a transaction is out when it is interrupted while waiting", async () => {
    await loadSite();
    const interrupt = new AbortController();
    const onStderr = (text: string) => text.startsWith("Waiting for 0x") && interrupt.abort();
    await network.provider.send("evm_setAutomine", [false]);
    const result = await run(["set", "--name", "x"], { as: owner, signal: interrupt.signal, onStderr });
    await network.provider.send("evm_setAutomine", [true]);
    await network.provider.send("evm_mine");
    expectFailure(result, 130, /Interrupted/);
    expect(result.stderr).to.match(/warning: .*0x[0-9a-f]{64}.*does not take it back/);
  });

  it("mints from a whole subname, with a profile, an image file and a first build", async () => {
    const { system } = await loadSite();
    await system.router.grantRole(CollectionRole.Minter, owner);
    const logo = join(makeFolder({ "logo.SVG": "<svg/>" }), "logo.SVG");
    const profile = ["--name", "Blog", "--url", " https://blog.example ", "--image", logo, "--to", stranger.address];
    const { json } = await ok(["mint", " Blog.sites.eth.", makeFolder(HELLO), ...profile, "--json"], { as: owner });
    const site: any = system.siteLogic.attach(await system.router.siteOf(2));
    expect(json).to.include({ site: "blog.sites.eth", tokenId: 2, address: site.target, owner: stranger.address });
    const image = "data:image/svg+xml;base64,PHN2Zy8+";
    expect([...(await site.profile())]).to.deep.equal(["Blog", "", "https://blog.example", image, ""]);
    expect(await site.liveContenthash()).to.equal(HELLO_HASH);
  });

  it("clears only the field that is set to nothing, and takes the largest image that fits", async () => {
    const { contract } = await loadSite();
    const images = makeFolder({ "fits.svg": "x".repeat(12_200), "large.svg": "x".repeat(12_201) });
    expectFailure(await run(["set", "--image", join(images, "large.svg")], { as: owner }), 2, /at most 12\.2 kB/);
    await ok(["set", "--description", "", "--image", join(images, "fits.svg")], { as: owner });
    expect((await contract.profile()).toObject()).to.include({ name: "Lantern Docs", description: "" });
  });
});
