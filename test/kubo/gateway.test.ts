import { deepStrictEqual, notDeepStrictEqual } from "node:assert";
import { expect } from "chai";
import { redirectFaults } from "../../src/core/redirects/faults";
import { kuboNode } from "../../src/core/storage/providers/kubo";
import { closeServers, serveFiles } from "../src/services/gateway/support";
import type { Files } from "../support/folders";
import { get } from "../support/http";
import { type KuboDaemon, startKuboDaemon } from "../support/kubo";

const PAGES = { "index.html": "home", "new.html": "new", "own.html": "own", "app/index.html": "app", "é b.css": "a{}" };
const RULES = `# Moved pages
/old            /new.html
/temporary      /new.html                    302
/new.html       /own.html                    302
/shop/:id/:kind /items/:kind/:id.html        308
/wiki/*         https://wiki.example/:splat  307
/café           /%E6%96%B0
/sale           /new.html?off=10%            303
/private/*      /own.html                    404
/retired        /own.html                    410
/withheld       /own.html                    451
/app/*          /app/index.html              200
`;

const kuboDifference = (bytes: Uint8Array) =>
  redirectFaults(bytes, () => undefined).find(({ kind }) => kind !== "ineffective")?.message;

describe("our gateway beside Kubo's", () => {
  let kubo: KuboDaemon;

  before(async function () {
    kubo = await startKuboDaemon(this);
  });
  after(() => (closeServers(), kubo?.stop()));

  /** What a visitor gets from each. Either may word its own error pages and redirects as it likes. */
  async function answers(files: Files, paths: string[]) {
    const site = await serveFiles({ ...PAGES, ...files });
    await kuboNode({ url: kubo.api }).upload({ source: site.store, root: site.cid });
    const { port } = kubo.gateway;
    const seen = async (asked: ReturnType<typeof get>, path: string) => {
      const { status, headers, text } = await asked;
      return { path, status, location: headers.location, page: Object.values(PAGES).find((page) => page === text) };
    };
    const theirs = (path: string) => seen(get(Number(port), `${site.cid}.ipfs.localhost:${port}`, path), path);
    return [
      await Promise.all(paths.map((path) => seen(site.get(path), path))),
      await Promise.all(paths.map(theirs)),
    ] as const;
  }

  it("answers the same for files, folders and what is missing", async () => {
    deepStrictEqual(...(await answers({}, ["/", "/new.html", "/app", "/app/", "/%C3%A9%20b.css", "/no", "/app/no"])));
  });

  it("follows the same rules, and a publish has no warning, for each way to save them that Kubo reads", async () => {
    const paths = "/old /old?a=1 /temporary/ /new.html /shop/7/blue /shop/7 /wiki/a/b /wiki /wiki/ /caf%C3%A9 /sale";
    const pages = "/private/x /retired /withheld /app/deep/link /unmatched";
    const saved = [
      Buffer.from(RULES),
      Buffer.from(RULES.replaceAll("\n", "\r\n")),
      Buffer.from(RULES.replaceAll("\n", "\r\r\n")),
      Buffer.from(RULES.replace(/ +/g, "\t\u00a0").replace(/^/gm, "  ").trimEnd()),
      Buffer.concat([Buffer.from("# d\xe9j\xe0 100% ", "latin1"), Buffer.from(RULES)]),
    ];
    for (const _redirects of saved) {
      expect(kuboDifference(_redirects)).to.equal(undefined);
      deepStrictEqual(...(await answers({ _redirects }, `${paths} ${pages}`.split(" "))));
    }
  });

  const differences: [string, string | Buffer, string, RegExp][] = [
    ["a UTF-8 byte-order mark", "\ufeff/a /new.html", "/a", /byte-order mark/],
    ["UTF-16", Buffer.from("\ufeff/a /new.html", "utf16le"), "/a", /byte-order mark/],
    ["lines that end in CR", "# Moved\r/a /new.html\r", "/a", /CR alone/],
    ["a stray % in a path", "/a /new.html\n/100% /new.html", "/a", /^Line 2 .* starts no escape/],
    ["a stray % in a target", "/a /new.html\n\n/b /100%", "/a", /^Line 3 .* starts no escape/],
    ["an escape in a path", "/a%20b /new.html", "/a%20b", /^Line 1 .* has an escape/],
    ["a splat inside a name", "/draft-* /:splat", "/draft-a", /^Line 1 .* inside a name/],
    ["placeholders whose names overlap", "/a/:s/* /:splat", "/a/b/c", /^Line 1 .* mix up/],
  ];
  for (const [what, text, path, warning] of differences) {
    it(`reads ${what}, which Kubo does not, so a publish warns`, async () => {
      const [ours, theirs] = await answers({ _redirects: text }, [path]);
      expect(ours[0]!.status).to.equal(301);
      notDeepStrictEqual(ours, theirs);
      expect(kuboDifference(Buffer.from(text))).to.match(warning);
    });
  }
});
