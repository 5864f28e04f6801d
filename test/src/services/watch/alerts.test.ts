import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { type Alert } from "../../../../src";
import { openTargets } from "../../../../src/services/watch/alerts/targets";
import {
  NOTIFY_SECRET,
  startDiscord,
  startNtfy,
  startSlack,
  startTelegram,
  startWebhook,
  URL_SECRET,
} from "../../../support/alert-targets";
import { expectFailure, sitemint } from "../../../support/cli";
import { hashOf, mintSite, SiteRole } from "../../../support/fixture";
import { eventually } from "../../../support/http";
import { guardian, publisher, stranger } from "../../../support/library";
import { forward } from "../../../support/forwarding";
import { callData } from "../../../support/scene";
import { SITE, useWatcher } from "./support";

const THIEF = "0x00000000000000000000000000000000000bad00";
const page = (script: string) => ({ "index.html": '<script src="app.js"></script>', "app.js": script });

describe("watch: targets", () => {
  let ntfy: Awaited<ReturnType<typeof startNtfy>>;
  let receivers: Awaited<ReturnType<typeof startSlack>>[];
  let notify: string[];
  before(async function () {
    ntfy = await startNtfy(this);
  });
  after(() => ntfy?.close());
  beforeEach(async () => {
    receivers = await Promise.all([startSlack(), startDiscord(), startTelegram(), startWebhook()]);
    notify = ["slack=", "discord=", "telegram=", ""].map((kind, index) => kind + receivers[index]!.url);
  });
  afterEach(() => Promise.all(receivers.map(({ close }) => close())));

  it("sends a sample to all five kinds, with no chain", async () => {
    const env = {
      SITEMINT_NOTIFY: [...notify, `ntfy=${ntfy.url}/sample`].join(", "),
      SITEMINT_NOTIFY_SECRET: NOTIFY_SECRET,
    };
    const { code, json, stderr } = await sitemint(["watch", "--notify-test", "--json"], { env });
    expect([code, stderr]).to.deep.equal([0, ""]);
    expect(json.targets.map(({ delivered }: any) => delivered)).to.deep.equal([true, true, true, true, true]);
    for (const { got } of receivers) expect(JSON.stringify(got)).to.match(/test/);
    expect(await ntfy.messages("sample")).to.have.nested.property("0.title", "This is a test from sitemint watch");
  });

  it("fails the sample if a target does, and prints no part of its URL that it echoes", async () => {
    receivers[2]!.fault = () => [401, JSON.stringify({ ok: false, description: `No bot 123:${URL_SECRET}` })];
    receivers[0]!.fault = () => [302, "", { location: receivers[1]!.url }];
    const result = await sitemint(["watch", "--notify-test", "--notify", notify[0]!, "--notify", notify[2]!]);
    expectFailure(result, 4, /2 of 2 targets/);
    expect(result.stdout).to.include("HTTP 401: No bot").and.to.include("HTTP 302");
    expect(result.stdout + result.stderr).not.to.include(URL_SECRET);
    expect(receivers[1]!.tries).to.be.empty;
  });

  for (const [target, words] of [
    [`teams=http://127.0.0.1:1/${URL_SECRET}`, /target number 1 is not valid\. Give slack=URL/],
    [`slack=127.0.0.2/${URL_SECRET}`, /is not valid/],
    [`telegram=http://127.0.0.1:1/bot1:${URL_SECRET}`, /chat_id=<chat>/],
    ["ntfy=http://127.0.0.1:1/", /<topic>/],
  ] as const) {
    it(`refuses the target ${target.split("=")[0]} that is mistyped, and does not repeat it`, async () => {
      const result = await sitemint(["watch", "--notify-test", "--notify", target]);
      expectFailure(result, 2, words);
      expect(result.stderr).not.to.include(URL_SECRET);
    });
  }

  it("lets no build's text mention, link or format, or push a message over its limit", async () => {
    const hostile = "@everyone <!channel> <@1> ``` https://evil.example/a evil.example\n[x](y) <b>&\u202e";
    const finding = {
      level: "high",
      kind: "page",
      change: "added",
      value: hostile + "é&".repeat(250),
      files: [],
      replaces: "<".repeat(500),
      resembles: hostile,
    };
    const data = {
      site: SITE,
      version: 7,
      cid: null,
      contenthash: hostile,
      commit: "",
      publisher: null,
      promotableAt: 0,
      review: "done",
      reviewError: null,
    };
    const findings = { findings: Array(8).fill(finding), findingCounts: { high: 8, notice: 0 } };
    const alert = { id: "msg_1", timestamp: "", type: "build.pending", data: { ...data, ...findings } } as Alert;
    const options = { notifySecret: NOTIFY_SECRET, consoleUrl: "https://console.example" };
    for (const target of openTargets({ ...options, notify: [...notify, `ntfy=${ntfy.url}/inert`] })) {
      expect(await target.deliver([alert]), target.name).to.be.undefined;
    }

    const [pushed] = await ntfy.messages("inert");
    expect(pushed).to.include({ priority: 4 }).and.not.to.have.any.keys("content_type", "attachment");
    for (const [text, link] of [...receivers.slice(0, 3).map(({ got }) => got[0]), [pushed.message, pushed.click]]) {
      expect(text)
        .to.include("HIGH page added")
        .and.not.to.match(/@\w|:\/\/|evil\.example|`|\u202e|^\[x\]/m);
      expect(link).to.include(`https://console.example/#/site/${SITE}/v7`);
    }
    expect(receivers[3]!.got[0].data.findings[0].value).to.equal(finding.value);
  });

  it("reads how long each service wants it to wait", async () => {
    const [slack, discord, telegram] = receivers;
    slack!.fault = () => [429, "rate_limited", { "retry-after": "30" }];
    discord!.fault = () => [429, '{"retry_after":1.5}'];
    telegram!.fault = () => [429, '{"ok":false,"parameters":{"retry_after":7}}'];
    const alert: Alert = { id: "msg_1", timestamp: "", type: "watcher.test", data: {} };
    const failures = await Promise.all(
      openTargets({ notify: notify.slice(0, 3) }).map((target) => target.deliver([alert])),
    );
    expect(failures.map((failure) => failure?.retryAfterMs)).to.deep.equal([30_000, 1500, 7000]);
  });
});

describe("watch: alerts", () => {
  const scene = useWatcher();

  it("puts the review in a pending build's alert", async () => {
    const { cid, version } = await scene.queue(page("pay()"), page(`pay("${THIEF}")`));
    await scene.start({ reviewWaitMs: 60_000 });
    const { data } = await scene.hook.next("build.pending", { version, cid, review: "done" });
    expect(data.findings[0]).to.deep.include({ level: "high", kind: "address", value: THIEF, files: ["app.js"] });
    expect(scene.hook.ofType("build.reviewed")).to.be.empty;
  });

  it("alerts though the review hangs, and the findings follow, across a restart too", async () => {
    const { version } = await scene.queue(page("pay()"), page(`pay("${THIEF}")`));
    const first = await scene.start({
      storage: { store: { ...scene.store, get: () => new Promise(() => {}) } },
      reviewWaitMs: 200,
    });
    await scene.hook.next("build.pending", { version, review: "running", findings: null });
    await scene.stop(first);
    await scene.loaded.contract.promote(version);
    await scene.start();
    expect((await scene.hook.next("build.reviewed", { version })).data.findings[0].value).to.equal(THIEF);
  });

  it("waits for a review for at most a quarter of the delay, and stops one whose build has lapsed", async () => {
    await scene.loaded.contract.setReviewDelay(40);
    const stuck = await scene.queue(page("pay()"), page("slow()"));
    const store = {
      ...scene.store,
      get: (cid: string) => (cid === stuck.cid ? new Promise<undefined>(() => {}) : scene.store.get(cid)),
    };
    const watcher = await scene.open({ storage: { store }, reviewWaitMs: 30_000 }, { firstPass: false });
    scene.clock.advance((await time.latest()) * 1000 - scene.clock.now());
    const hanging = watcher.run();
    await eventually(() => expect(scene.saved().outbox.at(-1)?.alert.data.version).to.equal(stuck.version));
    await watcher.tick(9000);
    expect(scene.hook.ofType("build.pending")).to.be.empty;
    await watcher.tick(1000);
    await scene.hook.next("build.pending", { version: stuck.version, review: "running" });
    await scene.loaded.act(publisher, "publish", (await scene.pack(page(`pay("${THIEF}")`))).hash, "0x");
    await Promise.all([watcher.tick(), hanging]);
    expect((await scene.hook.next("build.pending", { version: stuck.version + 1 })).data.findings[0].value).to.equal(
      THIEF,
    );
  });

  it("says that a review failed, and sends the findings once the content turns up", async () => {
    const { cid, version } = await scene.queue(page("pay()"), page(`pay("${THIEF}")`));
    const root = scene.store.blocks.get(cid)!;
    scene.store.blocks.delete(cid);
    await scene.start({ reviewWaitMs: 60_000 });
    expect((await scene.hook.next("build.pending", { version, review: "failed" })).data.reviewError).to.include(cid);
    scene.store.blocks.set(cid, root);
    await scene.hook.next("build.reviewed", { version, review: "done" });
  });

  it("obeys Retry-After, stops at a 410, and lets neither hold up another target", async () => {
    const [limited, gone] = await Promise.all([startWebhook(), startWebhook()]);
    limited.fault = () => (limited.tries.length === 1 ? [429, "", { "retry-after": "2" }] : undefined);
    gone.fault = () => [410];
    const watcher = await scene.start({ notify: [gone.url, limited.url, scene.hook.url] });
    await scene.loaded.act(guardian, "veto", 2, 1);
    await Promise.all([scene.hook.next("build.revoked"), limited.next("build.revoked")]);
    const [first, second] = limited.tries;
    expect(second!.id).to.equal(first!.id);
    expect(second!.at - first!.at).to.be.at.least(1990);
    expect(gone.tries).to.have.length(1);
    expect(watcher.health().problems).to.have.length(1);
    expect(JSON.stringify([watcher.health(), scene.events, scene.saved()])).not.to.include(URL_SECRET);
    await Promise.all([limited.close(), gone.close()]);
  });

  it("lets neither one site's flood nor an alert that is refused delay the next", async () => {
    const { system, act } = scene.loaded;
    const noisy: any = await mintSite(system, { label: "noisy" });
    const first = await scene.start({ parent: "sites.eth" });
    await eventually(() => expect(scene.saved().outbox).to.be.empty);
    await scene.stop(first);
    await noisy.multicall(
      Array.from({ length: 30 }, (_, n) => noisy.interface.encodeFunctionData("publish", [hashOf(n), "0x"])),
    );
    await act(guardian, "veto", 2, 1);
    scene.hook.got.length = 0;
    scene.hook.fault = (body) =>
      body.includes('"noisy.sites.eth","version":2,') || body.includes('"noisy.sites.eth","version":2}')
        ? [400]
        : undefined;
    await scene.start({ parent: "sites.eth" });
    await scene.hook.next("build.live", { version: 31 });
    expect(scene.hook.got.findIndex(({ type }) => type === "build.revoked")).to.be.within(0, 4);
    expect(scene.hook.ofType("build.live")).to.have.length(29);
  });

  it("tells first of the last of 200 builds, sums up the rest for a chat, and gives a webhook each", async () => {
    const { contract, system, act } = scene.loaded;
    await contract.setReviewDelay(120);
    await act(guardian, "veto", 2, 1);
    const slack = await startSlack();
    const watcher = await scene.open({ notify: [`slack=${slack.url}`, scene.hook.url] });
    for (let version = 3; version <= 202; version += 50) {
      if (version === 103) await contract.grantRole(SiteRole.Publisher, stranger);
      const calls = Array.from({ length: 50 }, (_, n) => callData(contract, "publish", hashOf(version + n), "0x"));
      await forward(system.forwarder, publisher, {
        to: contract.target,
        data: callData(contract, "multicall", calls),
        gas: 8_000_000,
      });
    }
    await watcher.tick().finally(slack.close);

    const texts = slack.got.map(([text]) => text).filter((text) => !text.includes("the review of v202"));
    expect(texts.map((text) => text.split("\n")[0])).to.deep.equal([
      `${SITE}: v202 is pending: review not finished`,
      `${SITE}: 398 alerts about earlier builds`,
      `${SITE}: the publisher role was granted`,
    ]);
    expect(texts[1]).to.include("Queued: v3 to v201\nLapsed: v3 to v201");
    expect(scene.hook.got[0].data.version).to.equal(202);
    const counts = ["build.pending", "build.lapsed", "build.reviewed"].map((type) => scene.hook.ofType(type).length);
    expect(counts).to.deep.equal([200, 199, 1]);
  });
});
