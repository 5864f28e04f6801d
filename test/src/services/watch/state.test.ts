import fs, { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { approveBuild, vetoBuild } from "../../../../src";
import { parseState, StateFile } from "../../../../src/services/watch/state-file";
import { expectFailure, sitemint } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { tempDir } from "../../../support/folders";
import { bob, guardian } from "../../../support/library";
import { payer, sentByPayer, SITE, useWatcher } from "./support";

describe("watch: its state and its flags", () => {
  const scene = useWatcher();

  it("lets one watcher at a time have a file, and takes over a dead one's", async () => {
    const first = await scene.start();
    await failure(scene.start(), "StateInUse");
    await scene.stop(first);
    writeFileSync(`${scene.state}.lock`, `${process.ppid}\n`);
    await failure(scene.start(), "StateInUse");
    writeFileSync(`${scene.state}.lock`, `${2 ** 30}\n`);
    await scene.start();
  });

  it("opens its file however it was saved, and refuses a damaged one without changing it", async () => {
    scene.hook.fault = () => [500];
    const watcher = await scene.start({ relayPort: 0 });
    const saved: any[] = [];
    scene.node.intercept = ({ method }) => void (method === "eth_sendRawTransaction" && saved.push(scene.saved()));
    await vetoBuild({
      site: await scene.site(),
      via: { mode: "relay", signer: guardian, url: watcher.relayUrl! },
      version: 2,
    });
    await scene.stop(watcher);
    const [state] = saved;
    expect(state.spending[0].flight.offers).to.have.length(1);

    const path = join(tempDir(), "state.json");
    const text = JSON.stringify(state);
    for (const damaged of [text.slice(0, -1), text.replace(/"fromBlock":\d+/, '"fromBlock":null'), "", "\ufeff\n"]) {
      writeFileSync(path, damaged);
      await failure(StateFile.open(path, state.scope), "InvalidState");
      expect(readFileSync(path, "utf8")).to.equal(damaged);
    }

    writeFileSync(path, Buffer.from(`\ufeff${JSON.stringify(state, null, 2).replaceAll("\n", "\r\n")}`, "utf16le"));
    const resaved = await StateFile.open(path, state.scope);
    resaved.close();
    expect(resaved.state).to.deep.equal(state);
    await failure(StateFile.open(path, "1 0x"), "InvalidState");
  });

  it("alerts of a full disk, sends a veto and nothing else meanwhile, and saves its cost afterwards", async () => {
    const watcher = await scene.open({ relayPort: 0 });
    const [site, url] = [await scene.site(), watcher.relayUrl];
    const { fsyncSync } = fs;
    fs.fsyncSync = () => {
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC", syscall: "fsync" });
    };
    try {
      await failure(
        approveBuild({ site, via: { mode: "relay", signer: bob, url, timeoutMs: 1 }, version: 2 }),
        "RelayFailed",
      );
      await vetoBuild({ site, via: { mode: "relay", signer: guardian, url }, version: 2 });
      await watcher.tick();
      await Promise.all([scene.hook.next("watcher.state_unsaved"), scene.hook.next("build.revoked")]);
      expect([await sentByPayer(), scene.saved().spending]).to.deep.equal([1, []]);
    } finally {
      fs.fsyncSync = fsyncSync;
    }
    await watcher.tick();
    expect(scene.saved().spending.map(({ purpose }: any) => purpose)).to.deep.equal(["protection"]);
  });

  it("leaves the file to a watcher that has taken its lock, and alerts", async () => {
    const watcher = await scene.open();
    writeFileSync(`${scene.state}.lock`, "1 another-container token\n");
    writeFileSync(scene.state, "the other's");
    await watcher.tick();
    expect((await scene.hook.next("watcher.state_unsaved")).data.reason).to.include("taken over");
    await scene.stop(watcher);
    expect(readFileSync(scene.state, "utf8")).to.equal("the other's");
  });

  it("opens all of the file of 1.1.0", () => {
    const bytes = readFileSync(join(__dirname, "../../../../releases/1.1.0/watch-state.json"));
    const saved = JSON.parse(bytes.toString());
    expect(parseState(bytes, "state.json", saved.scope)).to.deep.include(saved);
  });

  it("explains each mistake in its flags", async () => {
    const env = {
      SITEMINT_RPC_URL: scene.node.url,
      SITEMINT_PRIVATE_KEY: payer.privateKey,
      SITEMINT_CLOUDFLARE_TOKEN: "token",
      SITEMINT_CLOUDFLARE: scene.hook.url,
    };
    const mistakes: [string[], RegExp][] = [
      [[], /No site is given/],
      [["--notify-test"], /no target to test/],
      [["--parent", "sites.eth", "--promote"], /only on sites that are named/],
      [["--parent", "sites.eth", "--dnslink", "docs.example.org"], /follows one site/],
      [["--site", SITE, "--budget", "0,05"], /not an amount of ether/],
      [["--site", SITE, "--relay-port", "http"], /not a port/],
      [["--site", SITE, "--poll", "0"], /cannot wait 0 seconds/],
      [["--site", SITE, "--console", "console"], /console's address/],
      [["--site", SITE, "--state", tempDir()], /not a watcher's state/],
      [["--site", SITE, "--port", new URL(scene.hook.url).port], /already in use.* --port/],
      [["--site", SITE, "--relay-port", new URL(scene.hook.url).port], /already in use.* --relay-port/],
    ];
    for (const [args, words] of mistakes) expectFailure(await sitemint(["watch", ...args], { env }), 2, words);
  });
});
