import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { Contract, ContractFactory, id, JsonRpcProvider } from "ethers";
import { abis, connect, findCollection, mint } from "sitemint";
import { installSitemint } from "sitemint/testing";
import solc from "solc";

const PUBLISHER = 1;
const REVIEWER = 3;
const { resolve } = createRequire(import.meta.url);
const folderHash = (words) => `0xe30101701220${id(words).slice(2)}`;

let node, provider, system, collection, admin, governor;

before(async () => {
  const build = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  node = spawn(resolve(`@foundry-rs/anvil-${build}/bin/anvil`), ["--host", "127.0.0.1", "--port", "0"]);
  let rpcUrl;
  for await (const line of createInterface(node.stdout)) {
    if ((rpcUrl = /^Listening on (.+)/.exec(line)?.[1].replace(/^/, "http://"))) break;
  }
  node.stdout.resume();

  system = await installSitemint({ rpcUrl });
  collection = await findCollection({ chain: await connect({ rpcUrl }), parent: system.parent });
  provider = new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1, pollingInterval: 20 });
  [admin, governor] = await provider.listAccounts();
});

after(() => node.kill());

async function deploy(name, ...args) {
  const input = {
    language: "Solidity",
    sources: { [name]: { content: readFileSync(`${name}.sol`, "utf8") } },
    settings: { outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } } },
  };
  const read = (path) => ({ contents: readFileSync(resolve(path), "utf8") });
  const { errors, contracts } = JSON.parse(solc.compile(JSON.stringify(input), { import: read }));
  assert.equal(errors, undefined);
  const { abi, evm } = contracts[name][name];
  return (await new ContractFactory(abi, evm.bytecode.object, governor).deploy(...args)).waitForDeployment();
}

async function mintSite(label) {
  const { address } = await mint({ collection, label, via: { mode: "send", signer: admin } });
  return new Contract(address, abis.Site, admin);
}

const mined = async (sending) => (await sending).wait();
const refusedWith = (name) => (error) => error.revert?.name === name;

test("ReleaseBot publishes for its governor alone, and nothing twice", async () => {
  const site = await mintSite("docs");
  const bot = await deploy("ReleaseBot", system.router, site, governor);
  await mined(site.grantRole(PUBLISHER, bot));

  await mined(bot.release(folderHash("one"), "0x"));
  assert.equal(await site.liveContenthash(), folderHash("one"));
  await assert.rejects(bot.release.staticCall(folderHash("one"), "0x"), refusedWith("AlreadyLive"));
  await assert.rejects(bot.connect(admin).release.staticCall(folderHash("two"), "0x"), refusedWith("NotGovernor"));
});

test("AttestedReviewer lets a build go live only once it is attested and approved", async () => {
  const site = await mintSite("blog");
  const reviewer = await deploy("AttestedReviewer", site, governor);
  await mined(site.setReviewDelay(60));
  await mined(site.setApprovalThreshold(1));
  await mined(site.grantRole(REVIEWER, reviewer));
  await mined(site.grantRole(PUBLISHER, governor));
  const asPublisher = site.connect(governor);
  await mined(asPublisher.publish(folderHash("one"), "0x"));
  await provider.send("evm_increaseTime", [60]);
  await provider.send("evm_mine", []);

  await assert.rejects(reviewer.approve.staticCall(1, folderHash("one")), refusedWith("NotAttested"));
  await assert.rejects(asPublisher.promote.staticCall(1), refusedWith("NotEnoughApprovals"));
  await mined(site.attest(1, true));
  await mined(reviewer.approve(1, folderHash("one")));
  await mined(asPublisher.promote(1));
  assert.equal(await site.liveVersion(), 1n);
});
