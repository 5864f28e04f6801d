import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { ethers } from "hardhat";
import { COMMANDS } from "../../../src/cli/commands";
import { expectFailure, HELLO, HELLO_HASH } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import {
  BuildStatus,
  CollectionRole,
  deploySystem,
  HASHES,
  mintSite,
  registerName,
  SiteRole,
} from "../../support/fixture";
import { makeFolder, tempDir } from "../../support/folders";
import { fund, owner, stranger, untouched } from "../../support/library";
import { Vote } from "../../support/scene";

/** A site on which its owner's key can make every write: v2 is live and attested, v3 pending, and its linked name out of sync. */
async function busySite() {
  const system: any = await deploySystem();
  await fund(owner);
  const signer = owner.connect(ethers.provider);
  const site: any = await mintSite(system, { owner: signer, contenthash: HASHES.ipfs });
  for (const role of [CollectionRole.Minter, CollectionRole.Verifier]) await system.router.grantRole(role, owner);
  await site.grantRole(SiteRole.Guardian, owner);
  await site.grantRole(SiteRole.Reviewer, owner);
  await site.grantRole(SiteRole.Publisher, system.admin);
  await site.setReviewDelay(3600);
  await site.publish(HELLO_HASH, "0x");
  await site.attest(1, true);
  await site.connect(system.admin).publish(HASHES.arweave, "0x");
  await system.mirrors.addMirror(1, "https://mirror.example", "0x");

  const resolver = system.publicResolver.connect(signer);
  const [linked, granted] = [
    await registerName(system, "lantern", owner),
    await registerName(system, "granted", owner),
  ];
  await registerName(system, "spare", owner);
  for (const node of [linked, granted]) await resolver.setAuthorisation(node, await site.nameWriter(), true);
  await site.linkName("lantern.eth", resolver, { gasLimit: 3_000_000 });
  await resolver.setContenthash(linked, "0x");
  return { system, site };
}

describe("sitemint: every write", () => {
  const { run, ok } = useCommand();
  const isMirror =
    (status: number) =>
    async ({ system }) =>
      (await system.mirrors.getMirror(1)).status === BigInt(status);

  const WRITES: Record<string, [args: () => string[], done: (state: any) => Promise<boolean>]> = {
    publish: [() => [makeFolder({ "index.html": "new" })], async ({ site }) => (await site.liveVersion()) === 4n],
    mint: [() => ["blog", "--parent", "sites.eth"], async ({ system }) => (await system.router.tokenIdOf("blog")) > 0],
    set: [() => ["--auto-upgrade", "off"], async ({ site }) => !(await site.autoUpgrade())],
    transfer: [() => [stranger.address, "--yes"], async ({ site }) => (await site.owner()) === stranger.address],
    burn: [() => ["--yes"], async ({ site }) => (await site.owner()) === ethers.ZeroAddress],
    promote: [() => ["v3"], async ({ site }) => (await site.liveVersion()) === 3n],
    approve: [() => ["v3", "--skip-review", "--yes"], ({ site }) => site.hasApproved(3, owner)],
    unapprove: [() => ["pending"], async ({ site }) => (await site.pendingVotes())[0].vote === BigInt(Vote.Withdrawn)],
    veto: [() => ["live", "--yes"], async ({ site }) => (await site.liveVersion()) === 1n],
    rollback: [() => [], async ({ site }) => (await site.liveVersion()) === 1n],
    revoke: [
      () => ["pending", "-y"],
      async ({ site }) => (await site.getBuild(3)).status === BigInt(BuildStatus.Revoked),
    ],
    verify: [() => [makeFolder(HELLO), "--attest"], async ({ site }) => (await site.getBuild(2)).verified],
    unattest: [() => ["1"], async ({ site }) => !(await site.getBuild(1)).verified],
    "role grant": [() => ["Controller", stranger.address], ({ site }) => site.hasRole(SiteRole.Controller, stranger)],
    "role revoke": [
      () => ["guardian", owner.address],
      async ({ site }) => !(await site.hasRole(SiteRole.Guardian, owner)),
    ],
    "role renounce": [() => ["guardian"], async ({ site }) => !(await site.hasRole(SiteRole.Guardian, owner))],
    "name link": [() => ["https://Granted.eth.limo/"], async ({ site }) => (await site.linkedName()) === "granted.eth"],
    "name unlink": [() => [], async ({ site }) => (await site.linkedName()) === ""],
    "name sync": [
      () => [],
      async ({ system }) => (await system.publicResolver.contenthash(ethers.namehash("lantern.eth"))) === HELLO_HASH,
    ],
    "mirror add": [() => ["https://other.example"], async ({ system }) => (await system.mirrors.mirrorCount(1)) === 2n],
    "mirror approve": [() => ["1"], isMirror(2)],
    "mirror reject": [() => ["#1"], isMirror(3)],
    "mirror remove": [() => ["1"], isMirror(4)],
    "mirror auto-approve": [() => ["on"], ({ system }) => system.mirrors.autoApprove(1)],
    "mirror attest": [
      () => ["1", "live"],
      async ({ system }) => (await system.mirrors.getMirror(1)).attestedVersion === 2n,
    ],
  };

  it("is in the table below, but for those that lack one of the write modes", () => {
    const writes = COMMANDS.filter(({ flags }) => "dryRun" in flags);
    expect(writes.map(({ name }) => name)).to.have.members([
      ...Object.keys(WRITES),
      "relay",
      "name grant",
      "name revoke",
      "cancel",
    ]);
  });

  for (const [name, [args, done]] of Object.entries(WRITES)) {
    it(`${name} can be tried, written for a Safe, signed and relayed, or sent`, async () => {
      const state = await loadFixture(busySite);
      const command = [...name.split(" "), ...args(), "--json"];
      const [batch, request] = [join(tempDir(), "batch.json"), join(tempDir(), "request.json")];
      await untouched(async () => {
        const { json: dry } = await ok([...command, "--dry-run", "--from", owner.address]);
        expect(dry).to.include({ ok: true, outcome: "dry-run", from: owner.address, file: null });
        expect(dry.gas).to.be.above(21_000);
        const { json: safe } = await ok([...command, "--safe", owner.address, "--safe-file", batch]);
        expect(safe).to.include({ outcome: "safe", file: batch });
        // Leaving a name also withdraws its resolver's grant.
        const calls = ["name link", "name unlink"].includes(name) ? 2 : 1;
        expect(JSON.parse(readFileSync(batch, "utf8")).transactions).to.have.length(calls);
        expect((await ok([...command, "--sign-only", request], { as: owner })).json.outcome).to.equal("signed");
      });
      expect(await done(state)).to.equal(false);
      await fund(stranger);
      await ok(["relay", request, "--json"], { as: stranger });
      expect(await done(state)).to.equal(true);

      await loadFixture(busySite);
      expect((await ok(command, { as: owner })).json.outcome).to.equal("sent");
      expect(await done(state)).to.equal(true);
    });
  }

  it("name grant lets the site write to a name and says how far that reaches, and name revoke ends it", async () => {
    const { system, site } = await loadFixture(busySite);
    const { stdout } = await ok(["name", "grant", "spare.eth"], { as: owner });
    expect(stdout)
      .to.match(/setAuthorisation/)
      .and.to.match(/record/);
    expect((await ok(["name", "grant", "spare.eth", "--json"], { as: owner })).json.outcome).to.equal("unchanged");
    const node = ethers.namehash("spare.eth");
    expect(await system.publicResolver.authorisations(node, owner, await site.nameWriter())).to.equal(true);
    await ok(["name", "revoke", "spare.eth", "--json"], { as: owner });
    expect(await system.publicResolver.authorisations(node, owner, await site.nameWriter())).to.equal(false);
  });

  it("refuses flags that contradict each other, and a file that cannot be written", async () => {
    await loadFixture(busySite);
    const MISUSES: [string[], RegExp][] = [
      [["--safe", owner.address, "--sign-only", "request.json"], /exclude each other/],
      [["--from", owner.address], /--from only works with --dry-run/],
      [["--valid-for", "1h"], /only works with --sign-only/],
      [["--safe-file", "batch.json"], /only works with --safe/],
      [["--sign-only", join(tempDir(), "missing", "request.json")], /Cannot write/],
    ];
    for (const [flags, words] of MISUSES) {
      expectFailure(await untouched(() => run(["rollback", ...flags], { as: owner })), 2, words);
    }
  });
});
