import { validateHeaderValue } from "node:http";
import { expect } from "chai";
import fc from "fast-check";
import { SitemintError } from "../../../../src/core/errors";
import { matchRule } from "../../../../src/core/redirects/match";
import { parseRedirects } from "../../../../src/core/redirects/file";
import { parsePath } from "../../../../src/core/redirects/url-path";
import { failure } from "../../../support/failure";
import { closeServers, serveFiles } from "./support";

const RULES = `# Moved pages
/old              /new.html
/temporary        /new.html             302
/page.html        /new.html             302
/shop/:id/:identity  /items/:identity/:id.html  308
/find/:word       /search?q=:word&in=all#top  303
/wiki/*           https://wiki.example:8443/:splat  307
/up/*             /:splat
/draft-*          /:splat               302
/café             /新しい
/read/:name       /:name.html           200
/private/*        /missing.html         404
/retired          /missing.html         410
/withheld         /missing.html         451
/api/*            https://api.example/:splat  200
/app/*            /app                  200
/app/never        /new.html
`;

describe("gateway: _redirects", () => {
  let site: Awaited<ReturnType<typeof serveFiles>>;
  const pages = { "new.html": "new", "page.html": "page", "missing.html": "own page", "app/index.html": "app" };

  before(async () => (site = await serveFiles({ _redirects: RULES, ...pages })));
  after(closeServers);

  const redirects: [string, string, number, string][] = [
    ["redirects for good unless told otherwise", "/old", 301, "/new.html"],
    ["takes no account of a final slash", "/temporary/", 302, "/new.html"],
    ["fills placeholders whose names overlap", "/shop/7/blue", 308, "/items/blue/7.html"],
    ["fills a splat into another site's address", "/wiki/a/b%20c", 307, "https://wiki.example:8443/a/b%20c"],
    ["takes a splat that starts inside a name", "/draft-one/two", 302, "/one/two"],
    ["matches and encodes text that is not ASCII", "/caf%c3%a9", 301, "/%E6%96%B0%E3%81%97%E3%81%84"],
    ["passes the query on", "/old?a=1", 301, "/new.html?a=1"],
    ["lets the visitor's query win", "/find/x?in=docs", 303, "/search?q=x&in=docs#top"],
    ["keeps a value within its query parameter", "/find/a&b=c", 303, "/search?q=a%26b%3Dc&in=all#top"],
    ["lets no doubled slash name a host", "/up//other.example", 301, "/other.example"],
    ["lets no splat's own slash name a host", "/draft-/other.example", 302, "/other.example"],
    ["lets no backslash name a host", "/up/\\other.example", 301, "/%5Cother.example"],
    ["lets no line break into a header", "/up/%0d%0aX:1", 301, "/%0D%0AX:1"],
  ];
  for (const [behaviour, path, status, location] of redirects) {
    it(behaviour, async () => {
      const reply = await site.get(path);
      expect([reply.status, reply.headers.location]).to.deep.equal([status, location]);
    });
  }

  it("applies only to paths that do not exist", async () => {
    expect(await site.get("/page.html")).to.include({ status: 200, text: "page" });
  });

  it("needs something for a splat to match", async () => {
    for (const path of ["/up", "/up/"]) expect((await site.get(path)).status).to.equal(404);
  });

  it("rewrites, by the first rule that matches", async () => {
    expect(await site.get("/read/new")).to.include({ status: 200, text: "new" });
    const app = await site.get("/app/never");
    expect([app.status, app.text, app.headers["content-type"]]).to.deep.equal([200, "app", "text/html"]);
    expect((await site.get("/read/nothing")).status).to.equal(404);
    expect((await site.get("/unmatched")).status).to.equal(404);
  });

  it("serves a site's own error pages whole, with their status", async () => {
    const headers = { range: "bytes=0-1", "if-none-match": "*" };
    for (const [path, status] of Object.entries({ "/private/x": 404, "/retired": 410, "/withheld": 451 })) {
      expect(await site.get(path, { headers })).to.include({ status, text: "own page" });
    }
  });

  it("is no proxy", async () => {
    const { status, text } = await site.get("/api/x");
    expect(status).to.equal(500);
    expect(text).to.contain("Line 15 of _redirects gives status 200 for another site");
  });

  it("answers 500 with the line of a damaged file, and still serves what exists", async () => {
    const { get } = await serveFiles({ _redirects: "/a /b\n/c /d <b>\n", ...pages });
    const { status, text } = await get("/a");
    expect(status).to.equal(500);
    expect(text).to.contain("Line 2 of _redirects has the status &#34;&#60;b&#62;&#34;");
    expect((await get("/new.html")).status).to.equal(200);
  });

  it("reads a file the same however it was saved", () => {
    const windows = RULES.replaceAll("\n", "\r\n");
    const saved = [
      Buffer.from(`\ufeff${windows}`),
      Buffer.from(`\ufeff${windows}`, "utf16le"),
      Buffer.from(`\ufeff${windows}`, "utf16le").swap16(),
      Buffer.from(RULES.replaceAll("\n", "\r").trimEnd()),
      Buffer.from(RULES.replace(/ +/g, "\t\u00a0").replace(/^/gm, "  ")),
      Buffer.concat([Buffer.from("# d\xe9j\xe0 ", "latin1"), Buffer.from(RULES)]),
    ];
    const clean = parseRedirects(Buffer.from(RULES));
    expect(clean).to.have.length(16);
    for (const bytes of saved) expect(parseRedirects(bytes)).to.deep.equal(clean);
  });

  it("names the fault in each kind of bad rule", async () => {
    const faults: [string | Buffer, string][] = [
      ["/a", 'does not say where "/a" leads'],
      ["/a /b 301 Country=nz", "more than three fields"],
      ["/a /b 301!", "forced status"],
      ["/a /b 500", 'has the status "500"'],
      ["a /b", 'starts with "a"'],
      ["/a/*/c /b", 'has a "*" inside'],
      ["/:a/:a /b", 'captures ":a" twice'],
      ["/a b.html", 'leads to "b.html"'],
      ["/a javascript:x", 'leads to "javascript:x"'],
      ["/* https://site.example:splat", "leads to"],
      ["/a https://\\site.example/", "leads to"],
      ["/a https://site.example\\@other.example/", "leads to"],
      [`/* /${":splat".repeat(33)}`, "more than 32 placeholders"],
      [Buffer.from("/caf\xe9 /b", "latin1"), "not UTF-8"],
      [Buffer.from("/a /b", "utf16le"), "not UTF-8"],
    ];
    for (const [file, fault] of faults) {
      const { message } = await failure(() => parseRedirects(Buffer.from(file)), "InvalidRedirects");
      expect(message).to.contain("Line 1 ").and.contain(fault);
    }
  });

  it("takes 64 KiB and no more", async () => {
    const file = (size: number) => "/a /b\n".padEnd(size, "#");
    expect((await (await serveFiles({ _redirects: file(65_536) })).get("/a")).status).to.equal(301);
    const { status, text } = await (await serveFiles({ _redirects: file(65_537) })).get("/a");
    expect(status).to.equal(500);
    expect(text).to.contain("larger than 64 KiB");
  });

  it("either refuses a damaged file clearly, or gets from it only safe locations", () => {
    const damage = fc.tuple(fc.nat(RULES.length), fc.nat(4), fc.uint8Array({ maxLength: 3 }));
    const paths = ["/old", "/up//x.example", "/draft-/x.example", "/find/%0a", "/wiki/@x.example", "/shop/%5c/é"];
    const outcomes = new Set<string>();
    fc.assert(
      fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (edits) => {
        const bytes = [...Buffer.from(RULES)];
        for (const [at, cut, inserted] of edits) bytes.splice(at, cut, ...inserted);
        let rules;
        try {
          rules = parseRedirects(Buffer.from(bytes));
          outcomes.add("read");
        } catch (error) {
          if (!(error instanceof SitemintError)) throw error;
          expect(error.message).to.match(/^Line \d+ of _redirects \P{Cc}+\.$/u);
          expect(error.remedy).to.be.a("string");
          return void outcomes.add("refused");
        }
        for (const path of paths) {
          const match = matchRule(rules, parsePath(path)!.segments);
          if (!match) continue;
          const location = match.rule.origin + match.to;
          validateHeaderValue("location", location);
          const home = "https://docs.localhost";
          expect(new URL(location, home).host).to.equal(new URL(match.rule.origin, home).host);
        }
      }),
      { seed: 2, numRuns: 1000 },
    );
    expect([...outcomes]).to.have.members(["read", "refused"]);
  });
});
