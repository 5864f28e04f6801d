import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { expectFailure, HELLO, HELLO_CID, HELLO_HASH } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { commitOf, HASHES, hashOf, mintSite, PROFILE } from "../../support/fixture";
import { makeFolder, tempDir } from "../../support/folders";
import { fund, guardian, loadSite, owner, publisher } from "../../support/library";
import { startRpcProxy } from "../../support/rpc-proxy";

const IPFS_CID = "bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4";
const NEW_YEAR_2100 = 4_102_444_800;
const HOSTILE = "a\x1b[2J\x9b\u202e\rb";
const RAW = /[^\n\P{Cc}]|\u202e/u;

/** v1 is revoked, v2 live and attested, and v3 pending. */
async function inReview() {
  const { system, contract } = await loadSite();
  await fund(publisher);
  await contract.setReviewDelay(7200);
  await time.setNextBlockTimestamp(NEW_YEAR_2100);
  await contract.publish(HELLO_HASH, `0x${"ab".repeat(20)}`);
  await contract.connect(system.admin).attest(2, true);
  await contract.revokeBuild(1);
  await time.setNextBlockTimestamp(NEW_YEAR_2100 + 3 * 86_400);
  await contract.connect(publisher.connect(ethers.provider)).publish(HASHES.ipfs, "0x");
  await time.increase(1800);
  return { system, contract };
}

describe("sitemint: reading", () => {
  const { setup, run, ok } = useCommand();

  it("status shows what is live and pending, and who may change it", async () => {
    const { contract } = await inReview();
    const { stdout, stderr } = await ok(["status"]);
    expect(stderr).to.equal("");
    expect(stdout.split("\n")).to.deep.equal([
      "docs.sites.eth  Lantern Docs",
      PROFILE.description,
      "",
      `Live        v2  ${HELLO_CID}`,
      "            published 3 days ago, commit ababababab, verified",
      `Pending     v3  ${IPFS_CID}`,
      "            published 30 minutes ago, no commit",
      "            in review for 1h 30m more, until 2100-01-04 02:00 UTC",
      "Review      2h for all but the owner",
      "Approvals   none needed",
      `Owner       ${owner.address}`,
      `Publisher   ${publisher.address}`,
      `Guardian    ${guardian.address}`,
      `URL         ${PROFILE.externalURL}`,
      `Repository  ${PROFILE.repository}`,
      "Upgrades    followed",
      `Logic       ${await contract.implementation()}`,
      `Contract    ${contract.target}  token 1, chain 31337`,
      "Advice      The owner is a single key.",
      "",
    ]);
    await time.increase(5400);
    expect((await ok(["status"])).stdout).to.include("anyone may promote it");
  });

  it("status says when a site is offline, blocked, paused or burned", async () => {
    const { system, contract } = await loadSite();
    await contract.revokeBuild(1);
    await system.router.setSiteBlocked(1, true);
    await system.router.pause();
    expect((await ok(["status"])).stdout).to.match(/Blocked.*\n.*paused[^]*Live +nothing, of 1 build/);
    await system.router.unpause();
    await system.router.setSiteBlocked(1, false);
    await system.router.connect(contract.runner).burn(1);
    expect((await ok(["status"])).stdout).to.match(/Burned[^]*Owner +nobody/);
  });

  it("status keeps every key in JSON, with null for what is absent", async () => {
    await loadSite();
    const { json } = await ok(["status", "--json"]);
    expect(json).to.deep.include({ pending: null, link: null, profile: PROFILE, owner: owner.address });
    expect(json.live).to.include({ version: 1, commit: commitOf(1).slice(2) });
  });

  it("history lists builds newest first, a page at a time", async () => {
    await inReview();
    expect((await ok(["history", "--limit", "2"])).stdout.split("\n")).to.deep.equal([
      "    STATUS   PUBLISHED (UTC)   COMMIT   CONTENT",
      `v3  pending  2100-01-04 00:00  -        ${IPFS_CID}`,
      `v2  live     2100-01-01 00:00  abababa  ${HELLO_CID}  verified`,
      "1 older build: sitemint history --before v2",
      "",
    ]);
    const { json } = await ok(["history", "--before", "live", "--limit", "all", "--json"]);
    expect(json).to.include({ site: "docs.sites.eth", total: 3 });
    expect(json.builds.map(({ status, contenthash }) => [status, contenthash.hex])).to.deep.equal([
      ["revoked", hashOf(1)],
    ]);
  });

  it("status and history work on a node that gives no logs", async () => {
    await inReview();
    const proxy = await startRpcProxy(setup.url);
    proxy.intercept = ({ method }, forward) => (method === "eth_getLogs" ? "cut" : forward());
    await ok(["history", "--rpc", proxy.url]);
    const { stdout } = await ok(["status", "--rpc", proxy.url]);
    proxy.close();
    expect(stdout).to.contain("unknown whether one is scheduled");
  });

  it("finds a site as people type it, with common flags before or after the command", async () => {
    const { contract } = await loadSite();
    for (const args of [
      ["role", "list", "--site", " DOCS.Sites.eth. "],
      ["role", "list", "--site=https://docs.sites.eth.limo/guide", "--kubo", "http://127.0.0.1:1"],
      ["--site", "docs", "--parent=sites.eth", "role", "list"],
      ["--site", contract.target.toLowerCase(), "role", "list"],
    ]) {
      const { json } = await ok([...args, "--json"], { env: { SITEMINT_SITE: "other.sites.eth" } });
      expect(json).to.deep.equal({
        ok: true,
        site: "docs.sites.eth",
        owner: owner.address,
        roles: { controller: [], publisher: [publisher.address], guardian: [guardian.address], reviewer: [] },
        warnings: [],
      });
    }
  });

  it("list shows every site, or one owner's", async () => {
    const { system } = await inReview();
    await mintSite(system, { label: "blog", contenthash: "0x" });
    expect((await ok(["list", "--parent", "sites.eth"])).stdout.split("\n").slice(1)).to.deep.equal([
      `1      docs.sites.eth  v2    ${owner.address}  v3 pending`,
      `2      blog.sites.eth  -     ${system.accounts[0].address}`,
      "",
    ]);
    const { json } = await ok(["list", "--parent", "sites.eth", "--owner", "blog.sites.eth", "--json"]);
    expect(json.sites.map(({ label }) => label)).to.deep.equal(["blog"]);
  });

  it("resolve prints the content hash alone, and fails when there is none", async () => {
    await inReview();
    expect((await ok(["resolve", "docs.sites.eth"])).stdout).to.equal(`ipfs://${HELLO_CID}\n`);
    expect((await ok(["resolve", "docs.sites.eth", "--json"])).json.contenthash.hex).to.equal(HELLO_HASH);
    expectFailure(await run(["resolve", "v3.docs.sites.eth"]), 2, /has no content hash/);
    expectFailure(await run(["resolve", "nobody.eth"]), 2, /has no resolver/);
  });

  it("mirror list shows each mirror's state, and mirror check keeps away from a private address", async () => {
    const { system, contract } = await loadSite();
    await ok(["publish", makeFolder(HELLO)], { as: owner });
    expect((await ok(["mirror", "check", "--json"])).json.mirrors).to.deep.equal([]);
    expect((await ok(["mirror", "list"])).stdout).to.equal("docs.sites.eth has no mirrors.\n");
    await system.mirrors.addMirror(1, setup.url.replace("http", "https"), "0x");
    await system.mirrors.addMirror(1, "https://other.example", HASHES.ipfs);
    await system.mirrors.connect(contract.runner).reviewMirror(1, true);
    expect((await ok(["mirror", "list"])).stdout).to.match(/\n1 +approved .* a copy\n2 +pending .*ipfs:\/\/bafybeibj/);
    expect((await ok(["mirror", "list", "--approved", "--json"])).json.mirrors).to.have.length(1);
    expectFailure(await run(["mirror", "check"]), 4, /1 mirror could not be checked\. Pass --allow-private/);
  });

  describe("diff and verify", () => {
    const BEFORE = { "index.html": "<h1>One</h1>\r\n", "old.css": "a{}", "logo.png": Buffer.alloc(8) };
    const SCRIPT = '\t<script src="https://cdn.example/x.js"></script>\r\n';
    const AFTER = { "index.html": `<h1>One</h1>\r\n${SCRIPT}`, "new.js": "1\n", "logo.png": Buffer.alloc(9) };

    async function publishBoth(after: Record<string, string | Buffer> = AFTER) {
      const { contract } = await loadSite();
      await fund(publisher);
      await contract.setReviewDelay(3600);
      await ok(["publish", makeFolder(BEFORE)], { as: owner });
      await ok(["publish", makeFolder(after)], { as: publisher });
      return contract;
    }

    it("diff compares live with pending, and ends with what is newly loaded from outside", async () => {
      await publishBoth();
      const lines = (await ok(["diff"])).stdout.split("\n");
      expect(lines.slice(0, 2).join("\n")).to.match(/^From +v2 live +bafy\w+\nTo +v3 pending +bafy\w+$/);
      expect(lines.slice(3)).to.deep.equal([
        "2 high findings",
        "",
        "HIGH    Host added: cdn.example",
        "        in index.html",
        '        <script src="https://cdn.example/x.js">',
        "HIGH    Outside code added: https://cdn.example/x.js (script)",
        "        in index.html",
        '        <script src="https://cdn.example/x.js">',
        "",
        "changed  index.html  (14 B to 65 B)",
        "changed  logo.png  (8 B to 9 B)",
        "added    new.js  (2 B)",
        "removed  old.css  (3 B)",
        "1 added, 2 changed, 1 removed",
        "Not read: 1 file of images, sound, video, fonts or PDF.",
        "",
      ]);
    });

    it("diff shows changed lines on request, and takes one version or two", async () => {
      await publishBoth();
      const { stdout } = await ok(["diff", "v3", "--patch"]);
      expect(stdout).to.include(`\n <h1>One</h1>\n+    ${SCRIPT.trim()}\n`).and.to.include("logo.png is binary");
      const { json } = await ok(["diff", "pending", "2", "--json"]);
      expect([json.from.version, json.to.version, json.added[0].path]).to.deep.equal([3, 2, "old.css"]);
      expectFailure(await run(["diff", "--store", tempDir()]), 4, /none of the places.*--kubo/);
    });

    it("diff compares the live build with the one that visitors had before it", async () => {
      const contract = await publishBoth();
      await contract.promote(3);
      await contract.rollback(2);
      await contract.publish((await contract.getBuild(3)).contenthash, "0x");
      await contract.publish((await contract.getBuild(3)).contenthash, "0x");
      const { json } = await ok(["diff", "live", "--json"]);
      expect([json.from.version, json.to.version, json.findings[0].level]).to.deep.equal([2, 5, "high"]);
    });

    it("verify names the files that differ, and attests nothing then", async () => {
      const contract = await publishBoth();
      expect((await ok(["verify", makeFolder(AFTER), "pending"])).stdout).to.match(/^Equal: /);
      expect((await ok(["verify", makeFolder(BEFORE), "--json"])).json.equal).to.equal(true);
      const args = ["verify", makeFolder({ ...AFTER, "logo.png": BEFORE["logo.png"] }), "--attest"];
      const result = await run(args, { as: owner });
      expectFailure(result, 5, /differs from v2 of docs\.sites\.eth in 3 files/);
      expect(result.stdout).to.match(
        /^differs +index.html.*\nonly in the folder +new.js.*\nonly in the build +old.css/,
      );
      const { json } = await run([...args, "--json"], { as: owner });
      expect([json.ok, json.equal, json.error.code]).to.deep.equal([false, false, "FolderDiffers"]);
      expect((await contract.getBuild(2)).verified).to.equal(false);
    });

    it("lets no control character out, from the chain, a file's name or its text", async () => {
      const page = `<script src="https://cdn.example/${HOSTILE}"></script>${HOSTILE}`;
      const hostile = { "index.html": page.padEnd(400), [HOSTILE]: "x", [`.${HOSTILE}`]: "x" };
      const contract = await publishBoth(hostile);
      const profile = Object.fromEntries(Object.keys(PROFILE).map((field) => [field, HOSTILE]));
      await contract.setProfile(profile);
      for (const args of [
        ["status"],
        ["diff", "--patch"],
        ["verify", makeFolder(hostile)],
        ["pack", HOSTILE],
        [HOSTILE],
      ]) {
        for (const format of [[], ["--json"]]) {
          const { stdout, stderr } = await run([...args, ...format]);
          expect(stdout + stderr, args[0])
            .to.include("u001b[2J")
            .and.not.to.match(RAW);
        }
      }
      expect((await ok(["status", "--json"])).json.profile).to.deep.equal(profile);
    });
  });
});
