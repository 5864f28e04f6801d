import { expect } from "chai";
import { MaxUint256, ZeroAddress } from "ethers";
import { hashOf, mintSite } from "../support/fixture";
import { callData, eventsOf, loadScene, MirrorStatus, transfer } from "../support/scene";

const { None, Pending, Approved, Rejected, Removed } = MirrorStatus;
const URL = "https://mirror.example/docs";

/** The registry as the site's owner calls it, with mirror 1, a copy, pending. */
async function load() {
  const scene = await loadScene();
  const mirrors: any = scene.mirrors.connect(scene.owner);
  const offer = (url, contenthash = "0x", host = scene.host) => mirrors.connect(host).addMirror(1, url, contenthash);
  const statuses = (...ids) => Promise.all(ids.map(async (id) => (await mirrors.getMirror(id)).status));
  const lists = async () => {
    const [all, approved] = [await mirrors.getMirrors(1, 0, 100), await mirrors.getApprovedMirrors(1, 0, 100)];
    expect([await mirrors.mirrorCount(1), await mirrors.approvedMirrorCount(1)]).to.deep.equal([
      all.length,
      approved.length,
    ]);
    return { all: idsOf(all).sort(), approved: idsOf(approved).sort() };
  };
  await offer(URL);
  return { ...scene, mirrors, offer, statuses, lists };
}

const idsOf = (page) => [...page].map(({ id }) => Number(id));

describe("MirrorRegistry", () => {
  it("lists an offer as pending, with ids that count across sites", async () => {
    const scene = await load();
    const { router, mirrors, host, lists } = scene;
    await mintSite(scene, { label: "blog" });
    expect(await mirrors.addMirror.staticCall(2, URL, "0x")).to.equal(2);
    expect(await eventsOf(mirrors, mirrors.connect(host).addMirror(2, URL, hashOf(7)))).to.deep.equal([
      ["MirrorAdded", 2, 2, host.address, URL, hashOf(7)],
    ]);

    expect(await mirrors.getMirror(1)).to.deep.equal([1, 1, host.address, URL, "0x", Pending, 0]);
    expect(await mirrors.getMirror(2)).to.deep.equal([2, 2, host.address, URL, hashOf(7), Pending, 0]);
    expect(await lists()).to.deep.equal({ all: [1], approved: [] });
    expect(await mirrors.router()).to.equal(router);
  });

  it("takes HTTPS URLs in visible ASCII, up to the limits", async () => {
    const { mirrors } = await load();
    for (const rest of ["a", "z", "A", "Z", "0", "9", "[::1]:8443/~a?b=!#@c", "a.example/".padEnd(504, "x")]) {
      expect(await mirrors.addMirror.staticCall(1, `https://${rest}`, `0x${"ab".repeat(128)}`), rest).to.equal(2);
    }
  });

  it("refuses any other URL, and anything past a limit", async () => {
    const { mirrors, offer } = await load();
    const schemes = ["", "a.example", "http://aa.example", "HTTPS://a.example", "javascript:alert(1)"];
    const hosts = ["", "/path", "?a", "#", ":443", "@a", "`", "{", "docs.example@evil.example", "bücher.example"];
    const characters = [" a.example", "a.example/a b", "a.example\n", "a.example/\x7f", "a.example\\b"];
    for (const url of [...schemes, ...[...hosts, ...characters].map((rest) => `https://${rest}`)]) {
      await expect(offer(url), url).to.be.revertedWithCustomError(mirrors, "InvalidMirrorURL").withArgs(url);
    }
    await expect(offer(URL.padEnd(513, "x")))
      .to.be.revertedWithCustomError(mirrors, "TooLong")
      .withArgs("url", 513, 512);
    await expect(offer("https://a.example", `0x${"ab".repeat(129)}`))
      .to.be.revertedWithCustomError(mirrors, "TooLong")
      .withArgs("contenthash", 129, 128);
  });

  it("lists a URL once for each host, so that nobody can squat it", async () => {
    const { mirrors, offer, lists, stranger } = await load();
    await expect(offer(URL, hashOf(7)))
      .to.be.revertedWithCustomError(mirrors, "MirrorExists")
      .withArgs(1);
    await offer(URL, "0x", stranger);
    expect((await lists()).all).to.deep.equal([1, 2]);
  });

  it("approves, rejects and approves again", async () => {
    const { mirrors, statuses, lists } = await load();
    for (const approved of [true, true, false, true]) {
      expect(await eventsOf(mirrors, mirrors.reviewMirror(1, approved))).to.deep.equal([
        ["MirrorReviewed", 1, 1, approved],
      ]);
      expect(await statuses(1)).to.deep.equal([approved ? Approved : Rejected]);
      expect(await lists()).to.deep.equal({ all: [1], approved: approved ? [1] : [] });
    }
  });

  it("gives one site's owner and members no say over another's mirrors", async () => {
    const scene = await load();
    const { mirrors, owner, controller, buyer, host } = scene;
    await mintSite(scene, { label: "blog", owner: buyer });
    await mirrors.connect(host).addMirror(2, URL, "0x");
    for (const signer of [owner, controller]) {
      const as = mirrors.connect(signer);
      for (const act of [() => as.reviewMirror(2, true), () => as.removeMirror(2), () => as.setAutoApprove(2, true)]) {
        await expect(act()).to.be.revertedWithCustomError(mirrors, "MissingSiteRole");
      }
    }
  });

  it("approves new copies at once if the site says so, but never an alternative or an earlier offer", async () => {
    const { mirrors, offer, statuses, host } = await load();
    await expect(mirrors.setAutoApprove(1, true)).to.emit(mirrors, "AutoApproveSet").withArgs(1, true);
    expect(await mirrors.autoApprove(1)).to.be.true;
    expect(await eventsOf(mirrors, offer("https://copy.example"))).to.deep.equal([
      ["MirrorAdded", 2, 1, host.address, "https://copy.example", "0x"],
      ["MirrorReviewed", 2, 1, true],
    ]);
    await offer("https://alternative.example", hashOf(7));
    await mirrors.setAutoApprove(1, false);
    await offer("https://late.example");
    expect(await statuses(1, 2, 3, 4)).to.deep.equal([Pending, Approved, Pending, Pending]);
  });

  it("takes a removed mirror off both lists, and lets its URL be offered again", async () => {
    const { mirrors, offer, statuses, lists, guardian } = await load();
    await mirrors.reviewMirror(1, true);
    await expect(mirrors.connect(guardian).removeMirror(1)).to.emit(mirrors, "MirrorRemoved").withArgs(1, 1, guardian);
    expect(await lists()).to.deep.equal({ all: [], approved: [] });

    await offer(URL);
    expect(await statuses(1, 2)).to.deep.equal([Removed, Pending]);
    expect((await mirrors.getMirror(1)).url).to.equal(URL);
  });

  it("refuses to act on a mirror that was removed or never added", async () => {
    const { mirrors, admin } = await load();
    await mirrors.removeMirror(1);
    expect(await mirrors.getMirror(2)).to.deep.equal([2, 0, ZeroAddress, "", "0x", None, 0]);
    const attest = (id) => mirrors.connect(admin).attestMirror(id, 1);
    for (const id of [0, 1, 2]) {
      for (const act of [(id) => mirrors.reviewMirror(id, true), mirrors.removeMirror, attest]) {
        await expect(act(id)).to.be.revertedWithCustomError(mirrors, "UnknownMirror").withArgs(id);
      }
    }
  });

  it("records which existing version a Verifier saw, until that is withdrawn", async () => {
    const { mirrors, admin: verifier } = await load();
    const attest = (version) => mirrors.connect(verifier).attestMirror(1, version);
    await expect(attest(2)).to.be.revertedWithCustomError(mirrors, "UnknownBuild").withArgs(2);
    for (const version of [1, 0]) {
      await expect(attest(version)).to.emit(mirrors, "MirrorAttested").withArgs(1, verifier, version);
      expect((await mirrors.getMirror(1)).attestedVersion).to.equal(version);
    }
  });

  it("turns approved mirrors back to pending in a transfer, for the buyer to review", async () => {
    const scene = await load();
    const { mirrors, offer, statuses, lists, buyer } = scene;
    await offer("https://rejected.example");
    for (const approved of [false, true]) await mirrors.reviewMirror(1, approved);
    await mirrors.reviewMirror(2, false);

    await transfer(scene);
    expect(await statuses(1, 2)).to.deep.equal([Pending, Rejected]);
    expect(await lists()).to.deep.equal({ all: [1, 2], approved: [] });
    await mirrors.connect(buyer).reviewMirror(1, true);
    expect(await lists()).to.deep.equal({ all: [1, 2], approved: [1] });
  });

  it("takes only removals and withdrawals for a burned site, and nothing for one never minted", async () => {
    const { router, mirrors, offer, statuses, owner, admin, host } = await load();
    await router.connect(owner).burn(1);
    const asVerifier = mirrors.connect(admin);
    for (const act of [
      () => offer("https://a.example"),
      () => mirrors.reviewMirror(1, true),
      () => mirrors.setAutoApprove(1, true),
      () => asVerifier.attestMirror(1, 1),
    ]) {
      await expect(act()).to.be.revertedWithCustomError(mirrors, "NoSuchSite").withArgs(1);
    }
    await expect(mirrors.addMirror(2n ** 64n + 1n, URL, "0x")).to.be.revertedWithCustomError(mirrors, "NoSuchSite");

    await asVerifier.attestMirror(1, 0);
    await mirrors.connect(host).removeMirror(1);
    expect(await statuses(1)).to.deep.equal([Removed]);
  });

  it("pages both lists, and pending offers do not crowd out the approved", async () => {
    const { mirrors, stranger } = await load();
    const offers = Array.from({ length: 11 }, (_, i) =>
      callData(mirrors, "addMirror", 1, `https://${i}.example`, "0x"),
    );
    await mirrors.connect(stranger).multicall(offers);
    for (const id of [12, 7]) await mirrors.reviewMirror(id, true);

    const pages = await Promise.all([0, 5, 10, MaxUint256].map((offset) => mirrors.getMirrors(1, offset, 5)));
    expect(pages.map((page) => page.length)).to.deep.equal([5, 5, 2, 0]);
    expect(pages.flatMap(idsOf)).to.have.members([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    const approved = await Promise.all([0, 1, 2].map((offset) => mirrors.getApprovedMirrors(1, offset, 1)));
    expect(approved.flatMap(idsOf)).to.have.members([7, 12]);
  });
});
