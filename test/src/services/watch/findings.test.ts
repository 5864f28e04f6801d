import { expect } from "chai";
import { CHANNELS } from "../../../../src/services/watch/alerts/channels";
import { messageOf } from "../../../../src/services/watch/alerts/messages";

describe("an alert with more findings than its channel takes", () => {
  for (const value of ["a.example", "&".repeat(200), "💩".repeat(200)]) {
    it(`counts each high finding that it leaves out, for values such as ${value.slice(0, 4)}`, () => {
      const findings = Array(20).fill({
        level: "high",
        kind: "host",
        change: "added",
        value,
        replaces: value,
        files: [],
      });
      const build = { site: "a.sites.eth", version: 3, cid: "b".repeat(59), commit: "c".repeat(40), promotableAt: 1 };
      const data = { ...build, review: "done", findings, findingCounts: { high: 30, notice: 2 } };
      const alert: any = { id: "a", type: "build.pending", timestamp: "2026-01-01T00:00:00Z", data };
      for (const [name, channel] of Object.entries(CHANNELS).filter(([, { isChat }]) => isChat)) {
        const notification = { ...messageOf(alert), alert, link: `https://example.org/${"a".repeat(280)}` };
        const text = JSON.stringify(channel.request(new URL("https://example.org/a"), notification, undefined).body);
        const shown = text.split("HIGH host added").length - 1;
        expect(text, name).to.include(`Not shown: ${30 - shown} more HIGH findings and 2 more notices.`);
        expect(shown, name).to.be.above(0);
        expect(text, name).to.include("sitemint diff v3");
      }
    });
  }
});
