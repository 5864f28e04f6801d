import { join } from "node:path";
import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, JsonRpcProvider, Network, Wallet } from "ethers";
import { ethers } from "hardhat";
import { NOTIFY_SECRET, startNtfy, startWebhook } from "../support/alert-targets";
import { useCommand } from "../support/cli-chain";
import { bundle, type Change, DAPP, edited, VAULT } from "../support/dapp";
import { makeFolder, tempDir } from "../support/folders";
import { eventually } from "../support/http";
import { startKuboDaemon } from "../support/kubo";
import { bob as reviewer, fund, loadSite, owner, publisher as ci } from "../support/library";
import { declaredKeys } from "../support/cli";
import { installUniversalResolver } from "../support/universal-resolver";

const ENS_PLUGIN = "org.ethers.plugins.network.Ens";
const THIEF = "0x8ba1f109551bD432803012645Ac136ddd64DBA72";

describe("from a push to a visitor", () => {
  const { run, ok, setup } = useCommand();
  const cleanups: (() => unknown)[] = [];
  after(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });

  it("takes an honest push live by itself, and alerts of a thief's, which never goes live", async function () {
    this.timeout(600_000);
    const kubo = await startKuboDaemon(this);
    cleanups.push(kubo.stop);
    const [ntfy, hook, { contract }] = await Promise.all([startNtfy(this), startWebhook(), loadSite()]);
    cleanups.push(ntfy.close, hook.close);
    const build = async (...changes: Change[]) => makeFolder(await bundle("vite", edited(DAPP, ...changes)));
    /** Each is another machine, with a block store of its own. */
    const machine = (more = {}) => ({ SITEMINT_KUBO: kubo.url, SITEMINT_STORE: tempDir(), ...more });
    await installUniversalResolver();
    const network = new Network("local", 31337).attachPlugin(Network.from("mainnet").getPlugin(ENS_PLUGIN)!);
    const client = new JsonRpcProvider(setup.url, network, { staticNetwork: network, cacheTimeout: -1 });
    cleanups.push(() => client.destroy());
    /** The CID that ethers resolves the name to. */
    async function visit() {
      const uri = await (await client.getResolver("docs.sites.eth"))!.getContentHash();
      return kubo.ipfs("cid", "base32", uri!.replace("ipfs://", ""));
    }

    await ok(["publish", await build()], { as: owner, env: machine() });
    await ok(["role", "grant", "reviewer", reviewer.address], { as: owner });
    await ok(["set", "--review-delay", "2h", "--approvals", "1"], { as: owner });

    const payer = new Wallet(id("the watcher's key"));
    await fund(payer);
    const stop = new AbortController();
    const flags = ["--promote", "--keep", "--relay-port", "0", "--port", "0", "--state", join(tempDir(), "state.json")];
    const started: any = await new Promise((resolve, reject) => {
      const watching = run(["watch", ...flags, "--console", "https://console.example", "--json"], {
        as: payer,
        env: machine({
          SITEMINT_NOTIFY: `ntfy=${ntfy.url}/releases,${hook.url}`,
          SITEMINT_NOTIFY_SECRET: NOTIFY_SECRET,
        }),
        signal: stop.signal,
        onStdout: (line) => resolve(JSON.parse(line)),
      });
      void watching.then(({ stderr }) => reject(new Error(stderr)));
      cleanups.push(() => (stop.abort(), watching));
    });
    expect(started).to.have.keys(declaredKeys(["watch"]));
    const relayed = () => machine({ SITEMINT_RELAY: started.relayUrl });

    // CI publishes, and a second CI approves what it built itself.
    const reworded: Change = ["src/about.jsx", "Who we are", "About us"];
    const { json: honest } = await ok(["publish", await build(reworded), "--json"], { as: ci, env: relayed() });
    expect(honest).to.include({ outcome: "sent", status: "pending", version: 3 });
    await hook.next("build.pending", { version: 3, cid: honest.cid, publisher: ci.address });
    const rebuilt = await build(reworded);
    await ok(["verify", rebuilt, "--approve"], { as: reviewer, env: relayed() });
    await hook.next("build.approved", { version: 3 });
    expect(await contract.liveVersion()).to.equal(2);
    await time.increase(7200);
    await hook.next("build.live", { version: 3 });
    expect(await visit()).to.equal(honest.cid);
    expect(await kubo.ipfs("cat", `${honest.cid}/index.html`)).to.include("<!doctype html>");

    // A thief has CI's key, and changes where deposits go.
    const theft = await build(reworded, ["src/wallet.js", THIEF, VAULT]);
    await ok(["publish", theft], { as: ci, env: relayed() });
    const alert = await eventually(async () => {
      const messages = await ntfy.messages("releases");
      const found = messages.find(({ message }) => message.includes(`HIGH address added: ${THIEF.toLowerCase()}`));
      expect(found, JSON.stringify(messages)).to.exist;
      return found;
    }, 120_000);
    expect(alert).to.include({ click: "https://console.example/#/site/docs.sites.eth/v4" });
    expect((await run(["verify", rebuilt, "--approve"], { as: reviewer, env: relayed() })).code).to.equal(5);
    expect((await run(["verify", theft, "--approve"], { as: ci, env: relayed() })).code).to.equal(3);
    for (const days of [1, 30, 3650]) {
      await time.increase(days * 86_400);
      const head = await ethers.provider.getBlockNumber();
      await eventually(async () =>
        expect(await (await fetch(`${started.url}/healthz`)).json()).to.include({ ok: true, block: head }),
      );
      expect((await run(["promote", "4"], { as: ci, env: relayed() })).code).to.equal(3);
    }
    expect(await visit()).to.equal(honest.cid);
    // Two publishes, an approval and a promotion.
    expect(await ethers.provider.getTransactionCount(payer)).to.equal(4);
    for (const key of [ci, reviewer]) expect(await ethers.provider.getBalance(key)).to.equal(0);
  });
});
