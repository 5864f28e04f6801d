import { expect } from "chai";
import type { Alert } from "../../../../src";
import { Outbox } from "../../../../src/services/watch/alerts/outbox";
import type { AlertTarget, DeliveryFailure } from "../../../../src/services/watch/alerts/targets";
import { pendingPayload } from "../../../../src/services/watch/chain/events";
import { Counters } from "../../../../src/services/watch/reports";
import { Scheduler } from "../../../../src/services/watch/scheduler";
import { allowance, type Claim, currentExpenses } from "../../../../src/services/watch/spending/budget";
import { emptyState, type Expense } from "../../../../src/services/watch/state";
import { testClock } from "./support";

describe("watch: its bounds", () => {
  function openOutbox(targets: AlertTarget[]) {
    const [file, clock, counters] = [{ state: emptyState(""), save() {} }, testClock(), new Counters()];
    const scheduler = new Scheduler(file, clock, (error) => expect.fail(String(error)));
    const outbox = new Outbox(targets, { sites: { named: [] }, file, clock, scheduler, counters, report() {} });
    scheduler.add(outbox.duty);
    const add = (version: number) => outbox.add(`msg_${version}`, { type: "build.live", data: { site: "a", version } });
    return { outbox, scheduler, counters, add, clock, state: file.state };
  }

  it("drops, past 2,000 alerts, only one that some target has, and none that needs a decision", () => {
    const { outbox, counters, add } = openOutbox([]);
    outbox.add("msg_0", { type: "upgrade.scheduled", data: { parent: "a", operation: "", logic: null, readyAt: 0 } });
    for (let version = 1; version < 2000; version++) add(version);
    for (const id of ["msg_0", "msg_7"]) outbox.find(id)!.sent.push("a target");
    add(2000);
    expect([outbox.find("msg_7"), outbox.isFull, counters.alertsDropped]).to.deep.equal([undefined, false, 1]);
    add(2001);
    expect([outbox.queued.length, outbox.isFull, counters.alertsDropped]).to.deep.equal([2001, true, 1]);
  });

  it("has room again once one target takes alerts, though another stays down", async () => {
    const target = (key: string, failure?: DeliveryFailure) => ({
      name: key,
      key,
      isChat: true,
      paceMs: 1,
      deliver: async () => failure,
    });
    const { outbox, scheduler, counters, add } = openOutbox([
      target("back"),
      target("down", { kind: "gone", reason: "", retryAfterMs: 0 }),
    ]);
    for (let version = 1; version <= 2002; version++) add(version);
    expect(await scheduler.pass()).to.be.false;
    expect([outbox.queued.length, counters.alertsDropped]).to.deep.equal([2000, 2]);
  });

  it("sends a chat under 60 messages for a build in each of 200 blocks, and the last in a quarter of its delay", async () => {
    const messages: Alert[][] = [];
    const deliver = async (alerts: Alert[]) => void messages.push(alerts);
    const { outbox, scheduler, clock, state } = openOutbox([
      { name: "", key: "ntfy", isChat: true, paceMs: 0, deliver },
    ]);
    const after = (seconds: number) => (clock.advance(seconds * 1000), scheduler.pass());
    for (let version = 1; version <= 200; version++) {
      const build = { version, contenthash: { text: "" } as never, commit: "" };
      const payload = pendingPayload("a", build, Math.floor(clock.now() / 1000) + 120, null);
      state.builds = [{ address: "", id: `msg_${version}`, data: payload.data, pending: true, reviewed: true }];
      outbox.add(`msg_lapsed_${version}`, { type: "build.lapsed", data: { site: "a", version: version - 1 } });
      outbox.add(`msg_${version}`, payload);
      await after(12);
    }
    outbox.add("msg_delay", { type: "delay.changed", data: { site: "a", delay: 0 } });
    await after(0);
    expect(messages.at(-1)!.map(({ id }) => id)).to.deep.equal(["msg_delay"]);
    await after(18);
    expect(messages.at(-1)!.map(({ id }) => id)).to.deep.equal(["msg_200"]);
    await after(600);
    expect([messages.flat().length, outbox.queued.length]).to.deep.equal([401, 0]);
    expect(messages.length).to.be.below(60);
  });

  /** Has each claim in turn take all that it may of a budget of 800, and gives what each got. */
  function spendAll(sites: string[], claims: Omit<Claim, "what">[], expenses: Expense[] = []) {
    return claims.map((claim) => {
      const { left } = allowance({ budget: 800n, sites, expenses }, { ...claim, what: "" });
      expenses.push({ ...claim, what: "", time: 0, wei: `${left}` });
      return Number(left);
    });
  }
  const veto = (site: string) => ({ purpose: "protection", account: "z", site }) as const;
  const everyKey = (["routine", "approval"] as const).flatMap((purpose) =>
    [..."abc"].map((account) => ({ purpose, account, site: "A" })),
  );

  it("leaves a quarter of the budget for a veto however many keys spend, and forgets a day's spending", () => {
    const expenses: Expense[] = [];
    expect(spendAll(["A"], [...everyKey, veto("A")], expenses)).to.deep.equal([200, 200, 0, 100, 100, 0, 200]);
    expect(currentExpenses(expenses, 86_399_999)).to.have.length(7);
    expect(currentExpenses(expenses, 86_400_000)).to.be.empty;
  });

  it("keeps each site's reserve from the other sites, whatever they spend it on and in whichever order", () => {
    expect(spendAll(["A", "B"], [veto("A"), ...everyKey, veto("B")])).to.deep.equal([700, 0, 0, 0, 0, 0, 0, 100]);
    expect(spendAll(["A", "B"], [...everyKey, veto("A"), veto("B")]).slice(-2)).to.deep.equal([100, 100]);
  });
});
