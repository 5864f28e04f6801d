import { expect } from "chai";
import { Outbox } from "../../../../src/services/watch/alerts/outbox";
import type { Undelivered } from "../../../../src/services/watch/alerts/targets";
import { Loops } from "../../../../src/services/watch/loops";
import { Counters } from "../../../../src/services/watch/reports";
import { allowance } from "../../../../src/services/watch/spending/budget";
import { emptyState, type Expense } from "../../../../src/services/watch/state";
import { eventually } from "../../../support/http";

describe("watch: its bounds", () => {
  it("drops, past 2,000 alerts, only one that some target has", async () => {
    const [loops, counters] = [new Loops(() => {}), new Counters()];
    const outbox = new Outbox({ state: emptyState("") } as never, [], { loops, counters, tell() {} });
    const add = (version: number) => outbox.add(`msg_${version}`, { type: "build.live", data: { site: "a", version } });
    for (let version = 1; version <= 2000; version++) add(version);
    outbox.find("msg_7")!.sent.push("a target");
    add(2001);
    expect([outbox.find("msg_7"), outbox.isFull, counters.alertsDropped]).to.deep.equal([undefined, false, 1]);
    add(2002);
    expect([outbox.queued.length, outbox.isFull, counters.alertsDropped]).to.deep.equal([2001, true, 1]);
    await loops.stop();
  });

  it("has room again once one target takes alerts, though another stays down", async () => {
    const [loops, counters] = [new Loops(() => {}), new Counters()];
    const target = (key: string, failure?: Undelivered) => ({
      name: key,
      key,
      paceMs: 1,
      deliver: async () => failure,
    });
    const targets = [target("back"), target("down", { kind: "gone", reason: "", retryAfterMs: 0 })];
    const outbox = new Outbox({ state: emptyState(""), save() {} } as never, targets, { loops, counters, tell() {} });
    for (let version = 1; version <= 2002; version++)
      outbox.add(`msg_${version}`, { type: "build.live", data: { site: "a", version } });
    loops.start();
    await eventually(() => expect(outbox.queued).to.have.length(2000), 10_000).finally(() => loops.stop());
    expect(counters.alertsDropped).to.equal(2);
  });

  it("leaves a quarter of the budget for a veto however many keys spend, and forgets a day's spending", () => {
    const spending: Expense[] = [];
    for (const purpose of ["routine", "approval"] as const) {
      for (const account of "abcdefgh") {
        const claim = { what: "", purpose, account };
        spending.push({ ...claim, time: Date.now(), wei: `${allowance(800n, spending, claim).left}` });
      }
    }
    expect(spending.map(({ wei }) => Number(wei)).filter(Boolean)).to.deep.equal([200, 200, 100, 100]);
    const veto = { what: "", purpose: "protection", account: "z" } as const;
    expect(allowance(800n, spending, veto).left).to.equal(200n);
    const yesterday = spending.map((expense) => ({ ...expense, time: Date.now() - 86_400_001 }));
    expect(allowance(800n, yesterday, veto).left).to.equal(800n);
  });
});
