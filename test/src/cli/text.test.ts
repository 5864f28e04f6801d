import { expect } from "chai";
import fc from "fast-check";
import { printable } from "../../../src/core/text/names";
import { escapeInvisible } from "../../../src/core/text/text";
import { formatEth } from "../../../src/core/tx/gas";
import { ago, count, date, size } from "../../../src/cli/print/format";
import { green, render, table } from "../../../src/cli/print/text";

describe("terminal text", () => {
  it("spells out escapes, line breaks, bidi controls and hidden characters", () => {
    expect(escapeInvisible("a\x1b[2J\r\n\x9b\u202e\u2066\u2028\u200b\udc80\u{e0041}z")).to.equal(
      String.raw`a\u001b[2J\u000d\u000a\u009b\u202e\u2066\u2028\u200b\udc80\udb40\udc41z`,
    );
  });

  it("spells out every invisible character that a name may hold, also beside an emoji", () => {
    for (const escape of [escapeInvisible, printable]) {
      expect(escape("a\u3164\ufe00\u{e0100}\u200c\u200d\u034f\u115f\uffa0\u00ad\u2800")).to.equal(
        String.raw`a\u3164\ufe00\udb40\udd00\u200c\u200d\u034f\u115f\uffa0\u00ad\u2800`,
      );
      expect(escape("ℹ\ufe0f a\u200d💻 💻\u200da ❤\ufe0f\ufe0f")).to.equal(
        "ℹ\\ufe0f a\\u200d💻 💻\\u200da ❤\ufe0f\\ufe0f",
      );
    }
  });

  it("keeps tabs and line ends only in text of several lines, and never a lone carriage return", () => {
    expect(escapeInvisible("a\tb\r\nc\nd\re", { multiline: true })).to.equal("a\tb\r\nc\nd\\u000de");
  });

  it("leaves scripts and emoji as they are", () => {
    const text = "naïve 灯籠 שלום خواهم 👩\u200d💻 👩🏽\u200d💻 ❤\ufe0f\u200d🔥";
    expect(escapeInvisible(text)).to.equal(text);
  });

  it("keeps JSON's meaning, and lets no control through", () => {
    const unit = fc.oneof(fc.integer({ min: 0, max: 0xffff }), fc.integer({ min: 0, max: 0xa0 }));
    fc.assert(
      fc.property(fc.array(unit), (units) => {
        const text = String.fromCharCode(...units);
        expect(JSON.parse(escapeInvisible(JSON.stringify(text)))).to.equal(text);
        expect(escapeInvisible(text)).not.to.match(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u);
      }),
      { seed: 1 },
    );
  });

  it("colours text only after making it safe", () => {
    expect(render(["a", green("\x1b[0m")], true)).to.equal("a\x1b[32m\\u001b[0m\x1b[0m");
  });

  it("lines up columns by the width that a terminal gives them", () => {
    const rows = table([
      ["灯籠", "1", ""],
      [green("e\u0301"), "2", ""],
    ]);
    expect(rows.map((row) => render(row, false))).to.deep.equal(["灯籠  1", "e\u0301     2"]);
  });

  it("writes amounts as people do", () => {
    expect([999, 1000, 999_949, 13_351_918, 5e9].map(size)).to.deep.equal([
      "999 B",
      "1.0 kB",
      "1.0 MB",
      "13.4 MB",
      "5.0 GB",
    ]);
    expect([count(1, "file"), count(1_234_567, "file")]).to.deep.equal(["1 file", "1,234,567 files"]);
    expect([formatEth(76_349_000_000n), formatEth(1_234n * 10n ** 15n)]).to.deep.equal([
      "0.0000000763 ETH",
      "1.23 ETH",
    ]);
    expect([5, 60, 7300, 864_000].map(ago)).to.deep.equal(["just now", "1 minute ago", "2 hours ago", "10 days ago"]);
    expect([date(1_700_000_000), date(2 ** 63)]).to.deep.equal(["2023-11-14 22:13", String(2 ** 63)]);
  });
});
