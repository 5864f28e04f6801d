import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, namehash } from "ethers";
import { network } from "hardhat";
import type { Site } from "../../../../src/core/site/find";
import { relay } from "../../../../src/core/actions/relay";
import { mint, publish } from "../../../../src/node/publish/publish";
import { diffVersions } from "../../../../src/core/review/versions";
import { verifyFolder } from "../../../../src/node/review";
import { publish as publishStored } from "../../../../src/core/storage/publish";
import { trustlessGateway } from "../../../../src/core/storage/providers/gateway";
import { kuboNode } from "../../../../src/core/storage/providers/kubo";
import { pinningService } from "../../../../src/core/storage/providers/pinning";
import { HELLO, HELLO_CID } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { BuildStatus, commitOf, HASHES, hashOf } from "../../../support/fixture";
import { makeFolder, memoryStore, packFiles } from "../../../support/folders";
import { fund, loadSite, owner, publisher, send, stranger, untouched, warningCodes } from "../../../support/library";
import { startGateway, startKubo, startPinningService, type StorageServer } from "../../../support/storage-servers";

const COMMIT = "3f786850e387550fdab836ed7e6dc881de23001b";
const QUICK = { attempts: 1, pollMs: 1 };

/** The same site, on a chain that visitors can reach. */
function onLiveChain(site: Site): Site {
  const chain = { ...site.chain, local: false };
  return { ...site, chain, collection: { ...site.collection, chain } };
}

let servers: StorageServer[] = [];
const started = async <Server extends StorageServer>(server: Promise<Server>) => (servers.push(await server), server);

async function load() {
  const loaded = await loadSite();
  const store = memoryStore();
  const options = {
    site: loaded.site,
    source: makeFolder(HELLO),
    storage: { store },
    commit: COMMIT,
    via: send(owner),
  };
  return { ...loaded, store, options };
}

async function loadWithKubo() {
  const loaded = await load();
  const kubo = await started(startKubo());
  const storage = { store: loaded.store, kubo: [kuboNode({ url: kubo.url, ...QUICK })] };
  return { ...loaded, kubo, options: { ...loaded.options, site: onLiveChain(loaded.site), storage } };
}

describe("publishing", () => {
  afterEach(async () => {
    await Promise.all(servers.map((server) => server.close()));
    servers = [];
  });

  it("packs, uploads, pins, fetches back, simulates, sends and resolves, in that order", async () => {
    const { options, kubo, contract } = await loadWithKubo();
    const service = await started(startPinningService({ token: "t" }));
    const storage = { ...options.storage, pinning: [pinningService({ url: service.url, token: "t", ...QUICK })] };
    const steps = new Set();
    const result = await publish({ ...options, storage, onProgress: ({ step }) => steps.add(step) });

    expect([...steps].join()).to.equal("check,pack,upload,pin,fetch,simulate,send,wait,confirm");
    expect(result).to.deep.include({
      version: 2,
      status: "live",
      files: 1,
      bytes: 6,
      storedAt: [kubo.url, service.url],
      warnings: [],
    });
    expect(result.contenthash.cid).to.equal(HELLO_CID);
    expect(service.pins[0]!.pin).to.deep.include({
      cid: HELLO_CID,
      origins: ["/ip4/127.0.0.1/tcp/4001/p2p/12D3KooWDouble"],
    });
    expect([await contract.liveContenthash(), (await contract.getBuild(2)).commit]).to.deep.equal([
      result.contenthash.hex,
      `0x${COMMIT}`,
    ]);
  });

  it("checks rights before it reads the folder, and funds before it uploads", async () => {
    const { options, kubo } = await loadWithKubo();
    await failure(publish({ ...options, source: "no-such-folder", via: send(stranger) }), "MissingSiteRole");
    await failure(publish({ ...options, via: send(publisher) }), "InsufficientFunds");
    expect(kubo.requests).to.deep.equal([]);
  });

  it("leaves the chain untouched, and names the endpoint, when storage fails", async () => {
    const { options, kubo } = await loadWithKubo();
    const faults = {
      "pin-error": "PinFailed",
      "other-cid": "WrongCid",
      corrupt: "CorruptBlock",
      missing: "BlockMissing",
    };
    for (const [fault, code] of Object.entries(faults)) {
      kubo.fault = fault as any;
      expect((await untouched(() => failure(publish(options), code))).message).to.contain(kubo.url);
    }
  });

  it("needs only the local store on a local chain, and remote storage on a live one", async () => {
    const { options, site, store } = await load();
    const live = { ...options, site: onLiveChain(site) };
    await untouched(() => failure(publish(live), "RemoteStorageRequired"));
    const pinning = [pinningService({ url: (await started(startPinningService({ token: "t" }))).url })];
    await failure(publish({ ...live, storage: { store, pinning } }), "RemoteStorageRequired");
    expect((await publish(options)).storedAt).to.deep.equal(["local store"]);
  });

  it("stores, uploads and sends nothing in a dry run", async () => {
    const { options, kubo, store } = await loadWithKubo();
    const result = await untouched(() => publish({ ...options, via: { mode: "dry-run", from: publisher.address } }));
    expect(result).to.include({
      outcome: "dry-run",
      version: 2,
      summary: `Publish ipfs://${HELLO_CID} to docs.sites.eth`,
    });
    expect([kubo.requests.length, store.blocks.size]).to.deep.equal([0, 0]);
  });

  it("goes from a key with no ether to review, and adds no build when it is retried", async () => {
    const { options, contract, chain } = await load();
    await contract.setReviewDelay(3600);
    const gasless = { ...options, via: { mode: "sign", signer: publisher } as const };
    const { request, status }: any = await untouched(() => publish(gasless));
    expect(status).to.equal("pending");
    expect((await relay({ chain, request: JSON.stringify(request), via: send(stranger) })).version).to.equal(2);
    expect((await contract.getBuild(2)).status).to.equal(BuildStatus.Pending);
    expect(await publish(gasless)).to.include({ outcome: "unchanged", version: 2, status: "pending" });
    await contract.promote(2);
    expect(await untouched(() => publish(options))).to.include({ outcome: "unchanged", version: 2, status: "live" });
  });

  it("adds no build when it is retried while its first try waits for a block", async () => {
    const { options, contract } = await load();
    await network.provider.send("evm_setAutomine", [false]);
    try {
      await failure(publish({ ...options, via: { ...options.via, timeoutMs: 1 } }), "TransactionPending");
      const onProgress = ({ step }: any) => step === "wait" && network.provider.send("evm_mine");
      expect((await publish({ ...options, onProgress })).outcome).to.equal("unchanged");
    } finally {
      await network.provider.send("evm_setAutomine", [true]);
    }
    expect(await contract.buildCount()).to.equal(2);
  });

  it("needs force for content that was revoked", async () => {
    const { options, contract } = await load();
    await publish(options);
    await contract.revokeBuild(2);
    await untouched(() => failure(publish(options), "ContentRevoked"));
    expect((await publish({ ...options, force: true })).version).to.equal(3);
  });

  it("takes a CID only if all of it can be fetched, and copies it to Kubo", async () => {
    const { options, kubo, store, site } = await loadWithKubo();
    const source = `https://gateway.example/ipfs/${HELLO_CID}/`;
    await untouched(() => failure(publish({ ...options, source, storage: { store }, site }), "BlockMissing"));
    const gateway = await started(startGateway({ blocks: (await packFiles(HELLO)).store.blocks }));
    const gateways = [trustlessGateway({ url: gateway.url, ...QUICK })];
    expect(await publish({ ...options, source, storage: { ...options.storage, gateways } })).to.include({
      status: "live",
      files: 1,
    });
    expect(kubo.blocks.has(HELLO_CID)).to.equal(true);
  });

  it("says in a dry run whether a CID can be fetched, and keeps none of it", async () => {
    const { options, kubo, store } = await loadWithKubo();
    const dry = { ...options, source: HELLO_CID, via: { mode: "dry-run", from: owner.address } as const };
    expect((await publish(dry)).warnings[0]!.message)
      .to.match(/^A real run may fail\. /)
      .and.to.include(HELLO_CID);
    for (const [cid, bytes] of (await packFiles(HELLO)).store.blocks) kubo.blocks.set(cid, bytes);
    expect([(await publish(dry)).warnings, store.blocks.size]).to.deep.equal([[], 0]);
  });

  it("warns of a damaged _redirects by its line, in a folder or a CID, tried or sent", async () => {
    const { options, store } = await load();
    const files = (rule: string) => ({ ...HELLO, _redirects: `\ufeff# Ours\r\n${rule}\r\n` });
    const sources = [makeFolder(files("/* /index.html 200!")), (await packFiles(files("/old"), store)).cid];
    for (const source of sources) {
      for (const via of [{ mode: "dry-run", from: owner.address } as const, send(owner)]) {
        const { warnings } = await publish({ ...options, source, via });
        expect(warnings.map(({ code }) => code)).to.deep.equal(["InvalidRedirects"]);
        expect(warnings[0]!.message).to.match(/^Line 2 of _redirects/);
      }
    }
  });

  it("warns of a _redirects that Kubo would read otherwise, and of no other", async () => {
    const { options, store } = await load();
    const rule = "/* /index.html 200\r\n";
    const marked = (text: string) => ({ ...HELLO, _redirects: `\ufeff${text}` });
    for (const source of [makeFolder(marked(rule)), (await packFiles(marked(`${rule}#`), store)).cid]) {
      const { warnings } = await publish({ ...options, source });
      expect(warnings.map(({ code }) => code)).to.deep.equal(["UnportableRedirects"]);
      expect(warnings[0]!.message).to.include("byte-order mark");
    }
    expect((await publish({ ...options, source: makeFolder({ ...HELLO, _redirects: rule }) })).warnings).to.be.empty;
  });

  it("refuses a folder that holds the signer's key or an endpoint's token", async () => {
    const { options, kubo } = await loadWithKubo();
    const storage = { ...options.storage, kubo: [kuboNode({ url: kubo.url, token: "a-token-for-kubo" })] };
    for (const secret of [owner.privateKey, "a-token-for-kubo"]) {
      const source = makeFolder({ ...HELLO, "app.js": `const leaked = "${secret}";` });
      await failure(publish({ ...options, storage, source }), "SecretInFolder");
    }
    expect(kubo.requests).to.deep.equal([]);
  });

  it("publishes a CID with no block store, and through a node of the caller's own making", async () => {
    const { options, kubo } = await loadWithKubo();
    const gateway = await started(startGateway({ blocks: (await packFiles(HELLO)).store.blocks }));
    const own = { ...options.storage.kubo[0]!, provider: undefined };
    const storage = { kubo: [own], gateways: [trustlessGateway({ url: gateway.url })] };
    expect(await publishStored({ ...options, source: HELLO_CID, storage })).to.include({ status: "live", files: 1 });
    expect(kubo.blocks.size).to.equal(2);
  });

  it("refuses a lone file, a damaged CID and a missing folder, each as what it is", async () => {
    const { options } = await load();
    const file = "bafkreicysg23kiwv34eg2d7qweipxwosdo2py4ldv42nbauguluen5v6am";
    await failure(publish({ ...options, source: file }), "NotAFolder");
    await failure(publish({ ...options, source: HELLO_CID.slice(0, -3) }), "InvalidContenthash");
    await failure(publish({ ...options, source: "build/missing" }), "FolderNotFound");
  });

  it("warns of IPNS, of a missing home page and of a missing commit", async () => {
    const { options, contract } = await load();
    const ipns = await publish({
      ...options,
      source: "ipns://k51qzi5uqu5dihst24f3rp2ej4co9berxohfkxaenbq1wjty7nrd5e9xp4afx1",
    });
    expect(warningCodes(ipns)).to.deep.equal(["MutableContent", "ContentUnchecked"]);
    expect(await contract.liveContenthash()).to.equal(HASHES.ipns);
    const bare = await publish({ ...options, source: makeFolder({ "a.txt": "a" }), commit: undefined });
    expect([bare.commit, ...warningCodes(bare)]).to.deep.equal(["", "NoIndex", "NoCommit"]);
  });

  it("fails when the subname is shadowed and so does not serve the build", async () => {
    const { options, system } = await load();
    await system.ens.setSubnodeRecord(namehash("sites.eth"), id("docs"), system.admin, system.publicResolver, 0);
    expect((await failure(publish(options), "NotResolved")).message).to.match(/^Transaction 0x\w{64} succeeded, but/);
  });

  it("mints with a first build, with the same care", async () => {
    const { options, kubo, system } = await loadWithKubo();
    const minting = {
      ...options,
      collection: options.site.collection,
      label: "Blog.sites.eth",
      to: "docs.sites.eth",
      via: send(system.admin),
    };
    await failure(mint({ ...minting, via: send(owner) }), "MissingCollectionRole");
    await failure(mint({ ...minting, label: "docs" }), "LabelTaken");
    await failure(mint({ ...minting, source: undefined }), "EmptyContenthash");
    expect(kubo.requests).to.deep.equal([]);
    Object.assign(kubo, { fault: "pin-error", faultCount: 1 });
    await untouched(() => failure(mint(minting), "PinFailed"));

    const result = await mint(minting);
    expect(result).to.include({
      name: "blog.sites.eth",
      tokenId: 2,
      owner: owner.address,
      address: await system.router.siteOf(2),
    });
    const site = system.siteLogic.attach(result.address);
    expect([(await site.profile()).name, await site.liveContenthash()]).to.deep.equal([
      "blog",
      result.contenthash!.hex,
    ]);
    expect(await mint({ collection: minting.collection, label: "empty", via: minting.via })).to.deep.include({
      tokenId: 3,
      warnings: [],
    });
  });

  it("lets a reviewer diff the pending build and verify a folder, from a remote alone", async () => {
    const { options, contract, site } = await loadWithKubo();
    await publish(options);
    const storage = { ...options.storage, store: memoryStore() };
    await failure(diffVersions({ site, storage }), "NoPendingBuild");
    await contract.setReviewDelay(3600);
    await fund(publisher);
    const folder = makeFolder({ "index.html": '<script src="https://cdn.example/x.js"></script>', "new.txt": "new" });
    const { promotableAt } = await publish({ ...options, source: folder, via: send(publisher) });
    expect(promotableAt).to.equal(await contract.promotableAt());

    const diff = await diffVersions({ site, storage });
    expect([diff.from?.version, diff.to.version, diff.added[0]?.path, diff.outside[0]?.url]).to.deep.equal([
      2,
      3,
      "new.txt",
      "https://cdn.example/x.js",
    ]);
    const check = await verifyFolder({ site, storage, folder });
    expect([check.equal, check.changed.map(({ path }) => path)]).to.deep.equal([false, ["index.html"]]);
    expect((await verifyFolder({ site, storage, folder, version: "pending" })).equal).to.equal(true);
  });
});

describe("publishing beside other work", () => {
  afterEach(async () => {
    await Promise.all(servers.map((server) => server.close()));
    servers = [];
  });

  for (const fault of ["other-cid", "corrupt"] as const) {
    it(`packs and uploads once, when a provider fails with ${fault} while a block arrives`, async () => {
      const { options, kubo, system } = await loadWithKubo();
      kubo.fault = fault;
      const steps: string[] = [];
      const onProgress = ({ step }) => {
        if (step !== steps.at(-1) && steps.push(step) && step === "pack") void network.provider.send("evm_mine");
      };
      const collection = options.site.collection;
      for (const write of [
        () => publish({ ...options, onProgress }),
        () => mint({ ...options, collection, label: "blog", via: send(system.admin), onProgress }),
      ]) {
        steps.length = 0;
        expect((await write().catch((error) => error)).kind).to.equal("mismatch");
        expect(steps.filter((step) => step === "pack" || step === "upload")).to.eql(["pack", "upload"]);
      }
    });
  }

  it("names `promote` to an owner who publishes the folder that is pending", async () => {
    const { options, contract } = await load();
    await contract.setReviewDelay(3600);
    await fund(publisher);
    await publish({ ...options, via: send(publisher) });
    const result = await untouched(() => publish(options));
    expect(result).to.include({ outcome: "unchanged", status: "pending", version: 2 });
    expect(result.effects).to.eql(["As the owner, you can make it live now: sitemint promote v2"]);
  });

  describe("a request that was signed before a newer build", () => {
    async function loadSigned(commit = "") {
      const loaded = await load();
      const { request } = (await publish({
        ...loaded.options,
        commit,
        via: { mode: "sign", signer: publisher },
      })) as any;
      const pass = (given, more = {}) => relay({ chain: loaded.chain, via: send(stranger), request: given, ...more });
      return { ...loaded, request, pass };
    }

    for (const [what, commit] of [
      ["no commit", ""],
      ["a commit that git does not know", COMMIT],
    ]) {
      it(`is held back with ifNewer, and otherwise warned of, with ${what}`, async () => {
        const { contract, request, pass } = await loadSigned(commit);
        await contract.publish(hashOf(2), "0x");
        const held = await untouched(() => pass(JSON.stringify(request), { ifNewer: true }));
        expect(held).to.include({
          outcome: "unchanged",
          summary: "The request was signed before the build that is live as v2.",
        });
        expect(warningCodes(await pass(request))).to.eql(["OlderBuild"]);
      });
    }

    it("goes out in silence if no build came since, or git shows that it is the newer", async () => {
      const first = await loadSigned();
      expect(await first.pass(first.request, { ifNewer: true })).to.deep.include({ outcome: "sent", warnings: [] });

      const { contract, request, pass } = await loadSigned(COMMIT);
      await contract.publish(hashOf(2), commitOf(2));
      const result = await pass(request, { ifNewer: true, isAncestor: async () => false });
      expect(result).to.deep.include({ outcome: "sent", warnings: [] });
    });

    it("says that it cannot tell, for a request of 1.1.0", async () => {
      const { request, pass } = await loadSigned();
      expect(warningCodes(await pass({ ...request, buildCount: undefined }))).to.eql(["OrderUnknown"]);
    });
  });
});

describe("publishing what is live already", () => {
  it("does not blame the node for the time that storing it again took", async () => {
    const { options, kubo } = await loadWithKubo();
    await publish(options);
    // As a public node would, it does not say that it is Hardhat's.
    const { provider } = options.site.chain;
    const [ask, now] = [provider.send, Date.now];
    provider.send = (method, params) =>
      method === "web3_clientVersion" ? Promise.resolve("") : ask.call(provider, method, params);
    let clock = (await time.latest()) * 1000;
    Date.now = () => clock;
    try {
      kubo.blocks.clear();
      const onProgress = ({ step }) => void (step === "upload" && (clock += 600_000));
      expect((await publish({ ...options, onProgress })).outcome).to.equal("unchanged");
      expect(kubo.blocks.size).to.be.above(0);
    } finally {
      [provider.send, Date.now] = [ask, now];
      await kubo.close();
    }
  });
});
