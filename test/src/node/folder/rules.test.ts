import { createHash, generateKeyPairSync } from "node:crypto";
import { existsSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { encryptKeystoreJsonSync, id, Wallet } from "ethers";
import { packFolder } from "../../../../src/node/folder/pack";
import { checkBlocks } from "../../../../src/node/folder/rules/check";
import { expectFailure, sitemint } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { type Files, makeFolder, memoryStore, packFiles, tempDir } from "../../../support/folders";

const page = (body = "", head = "") => `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;
const HOME = { "index.html": page("home") };
const APP = { "index.html": page("", '<script type="module" src="/assets/app.js"></script>') };
const next = (body = "") => page(body, '<script src="/_next/static/a.js" async=""></script>');
const NEXT = { "index.html": next(), "_next/static/a.js": "history.pushState(0,'',location.pathname)" };
const kit = (start: string) => page(`<script>__sveltekit_1 = {}; kit.start(app, element${start});</script>`);
const LFS = `version https://git-lfs.github.com/spec/v1\noid sha256:${"4d".repeat(32)}\nsize 12345\n`;
const sri = (algorithm: string, text: string) => `${algorithm}-${createHash(algorithm).update(text).digest("base64")}`;
const checked = (integrity: string) => ({
  "index.html": `<script src="a.js" integrity="${integrity}"></script>`,
  "a.js": "a()",
});
const MARKETS = { "index.html": page('<a href="/markets/12/">'), "markets/[id]/index.html": page() };
const rules = (_redirects: string) => ({ ...HOME, "docs/index.html": page(), _redirects });

describe("the checks of a build", () => {
  const FAULTS: [what: string, files: Files, code: string, words: RegExp][] = [
    ["the project in place of its build", { "dist/index.html": "a" }, "NoIndex", /folder that holds "dist\/index/],
    ["a home page in another case", { "Index.html": "a" }, "NoIndex", /Rename "Index.html"/],
    ["an empty home page", { "index.html": "" }, "EmptyIndex", /blank/],
    ["a home page of a byte-order mark and a line", { "index.html": "\ufeff\r\n" }, "EmptyIndex", /blank/],
    ["a Git LFS pointer", { ...HOME, "a/logo.png": LFS }, "LfsPointer", /"a\/logo.png".*git lfs pull/],
    ["one that was checked out on Windows", { ...HOME, b: LFS.replaceAll("\n", "\r\n") }, "LfsPointer", /"b"/],
    ["Vite's source", { "index.html": page('<script src="/src/main.tsx"></script>') }, "UnbuiltSource", /main.tsx/],
    ["a development server", { "index.html": "<script src=//localhost:5173/a.js>" }, "UnbuiltSource", /localhost/],
    [
      "a stale integrity",
      checked(sri("sha384", "b()")),
      "StaleIntegrity",
      /"a.js".*"index.html".*Build the site again/,
    ],
    [
      "one whose weaker digest is right",
      checked(`${sri("sha256", "a()")} ${sri("sha512", "b()")}`),
      "StaleIntegrity",
      /a.js/,
    ],
    [
      "one of a style sheet",
      { "index.html": `<link rel=stylesheet href=a.css integrity="${sri("sha256", "b")}">`, "a.css": "a" },
      "StaleIntegrity",
      /a.css/,
    ],
    [
      "a script in gzip",
      { "index.html": '<script src="g.js.gz"></script>', "g.js.gz": gzipSync("a()") },
      "CompressedCode",
      /"g.js.gz".*Turn compression off/,
    ],
    ["one under a plain name", { ...APP, "assets/app.js": gzipSync("a()") }, "CompressedCode", /app.js/],
    [
      "a style sheet in Brotli",
      { "index.html": "<link rel=stylesheet href=a.css.br>", "a.css.br": "\x06" },
      "CompressedCode",
      /a.css.br/,
    ],
    [
      "a link to a route's template",
      MARKETS,
      "DynamicRouteNeedsRewrite",
      /"\/markets\/:p1 \/markets\/\[id]\/index.html 200"/,
    ],
    [
      "one to a template for the rest of a path",
      { "index.html": page('<a href="d/a/b">'), "d/[...path].html": page() },
      "DynamicRouteNeedsRewrite",
      /"\/d\/\* /,
    ],
    ["a missing script", APP, "MissingFile", /^"index.html" loads "assets\/app.js"/],
    ["one that a rewrite hides", { ...APP, _redirects: "/* /index.html 200" }, "MissingFile", /app.js/],
    [
      "one in a page saved as UTF-16",
      { "index.html": Buffer.from(`\ufeff${APP["index.html"]}`, "utf16le") },
      "MissingFile",
      /app.js/,
    ],
    [
      "a base path",
      { "index.html": "<LINK REL=stylesheet HREF='/repo/a.css'>", "a.css": "" },
      "MissingFile",
      /under "\/repo\/"/,
    ],
    [
      "a name in another case",
      { "index.html": '<img src="Logo.png">', "logo.png": "" },
      "MissingFile",
      /has "logo.png"/,
    ],
    ["Next's image server", { "index.html": '<img srcset="/_next/image?url=a 1x">' }, "MissingFile", /unoptimized/],
    [
      "a missing font",
      { "index.html": '<link rel="stylesheet" href="s/a.css">', "s/a.css": "a{src:url(../f.woff2)}" },
      "MissingFile",
      /^"s\/a.css" loads "f.woff2"/,
    ],
    [
      "a link without .html",
      { "index.html": '<a href="about">', "about.html": "a" },
      "PageNeedsExtension",
      /"\/about \/about.html 200"/,
    ],
    ["Next's default export", { ...NEXT, "about.html": next() }, "PageNeedsExtension", /trailingSlash: true/],
    [
      "SvelteKit's",
      { "index.html": kit(", {}"), "about.html": kit(", {}") },
      "PageNeedsExtension",
      /trailingSlash = "always"/,
    ],
    [
      "a page beside a folder",
      { ...HOME, "blog.html": "a", "blog/one.html": "b" },
      "PageBesideFolder",
      /"blog\/index.html"/,
    ],
    ["a 404.html", { ...HOME, "404.html": "a" }, "NotFoundPageUnused", /"\/\* \/404.html 404"/],
    [
      "an app with routes",
      { ...APP, "assets/app.js": 'history.pushState({},"","/pools")' },
      "RoutesNeedRewrite",
      /"\/\* \/index.html 200"/,
    ],
    [
      "SvelteKit's fallback page",
      { "index.html": kit(", {}"), "200.html": kit("") },
      "RoutesNeedRewrite",
      /"\/\* \/200.html 200"/,
    ],
    ["a rewrite with a query", rules("/u/* /index.html?u=1 200"), "UnportableRedirects", /^Line 1 .* query/],
    ["a rewrite with a fragment", rules("/* /index.html#/x 200"), "UnportableRedirects", /^Line 1 .* fragment/],
    [
      "a rewrite to another site",
      rules("\n/a https://a.example 200"),
      "UnportableRedirects",
      /^Line 2 .* another site/,
    ],
    ["too many rules", rules("/a /docs/\n".repeat(10_000)), "InvalidRedirects", /64 KiB/],
    ["a folder named _redirects", { ...HOME, "_redirects/a": "" }, "InvalidRedirects", /is a folder/],
    ["a _redirects.txt", { ...HOME, "_redirects.txt": "" }, "IneffectiveRedirects", /do not read/],
    ["a rule for a path that exists", rules("/ /docs/ 302"), "IneffectiveRedirects", /the build has "\/"/],
    [
      "a rule below a catch-all",
      rules("/* /index.html 200\n/a/:b /docs/"),
      "IneffectiveRedirects",
      /^Line 2 .* line 1 matches first/,
    ],
    ["a rule for a query", rules("/a?b=1 /docs/"), "IneffectiveRedirects", /path alone/],
    [
      "a rewrite to nothing",
      rules("/* /app.html 200"),
      "IneffectiveRedirects",
      /"\/app.html", which the build does not/,
    ],
    ["a redirect to itself", rules("/a /a"), "IneffectiveRedirects", /does not have/],
    ["an error page that is a folder", rules("/* /docs 404"), "IneffectiveRedirects", /Name its index.html/],
    ["a placeholder that is not captured", rules("/a/:id /b/:key"), "IneffectiveRedirects", /":key"/],
  ];
  for (const [what, files, code, words] of FAULTS) {
    it(`warns of ${what}, in a folder and in blocks`, async () => {
      const source = memoryStore();
      const { cid: root, warnings } = await packFolder({ folder: makeFolder(files), store: source });
      expect(warnings.map((warning) => warning.code)).to.deep.equal([code]);
      expect(warnings[0]!.message).to.match(words);
      expect(await checkBlocks({ source, root }, { everyByte: true })).to.deep.equal(warnings);
    });
  }

  const SOUND: Record<string, Files> = {
    "an app with no routes": { ...APP, "assets/app.js": 'switch(e){case"popstate":case"hashchange":}' },
    "an integrity of which one digest is right": checked(`${sri("sha384", "b()")} ${sri("sha384", "a()")}?a md5-x`),
    "a route's template with the rewrite that its warning gives": {
      ...MARKETS,
      _redirects: "/markets/:p1 /markets/[id]/index.html 200",
    },
    "an app that routes by the hash": {
      ...APP,
      "assets/app.js": 'h.pushState(l.pathname);addEventListener("hashchange",f)',
    },
    "an app with its rewrite": {
      ...APP,
      "assets/app.js": "h.pushState(l.pathname)",
      "404.html": "a",
      _redirects: "/* /index.html 200",
    },
    "Next with trailing slashes": {
      ...NEXT,
      "index.html": next('<a href="/about/">'),
      "about/index.html": next(),
      "404.html": next(),
      "404/index.html": next(),
      _redirects: "/* /404.html 404",
    },
    "pages that are linked by their names": {
      "index.html": '<a href="blog.html">',
      "blog.html": "a",
      "blog/one.html": "b",
    },
    "a page that has its rule": {
      "index.html": '<a href="/about">',
      "about.html": "a",
      _redirects: "/about /about.html 200",
    },
    "rules from the particular to the general": rules(
      "/a/b /docs/\n/a/:c /old/:c\n/a/* https://a.example/:splat\n/docs /docs/index.html 200\n/* /index.html 200",
    ),
    "addresses that are not the build's, or are not loaded": {
      "index.html": page(
        `<!-- <img src=a> --><img src="data:image/png;base64,AA,BB" srcset="data:image/png;base64,AA 2x"><img src="{{logo}}">
         <img src="https://a.example/b"><img alt="<img src=c>" src="%C3%A9%20&amp;.png?v=1#d"><template><img src=e></template>
         <script>document.write('<img src="f">')</script><link rel="canonical" href="/g"><link rel=stylesheet href=s.css>`,
      ),
      "é &.png": "",
      "s.css": `/* url(a) */ b{fill:url(#c);content:"url(d)";mask:url("data:image/svg+xml,<g fill='url(%23e)'/>")}`,
    },
    "a base": { "a/index.html": page('<img src="b.png">', '<base href="/">'), "b.png": "", ...HOME },
  };
  for (const [what, files] of Object.entries(SOUND)) {
    it(`has no warning for ${what}`, async () => {
      expect((await packFolder({ folder: makeFolder(files), strict: true })).warnings).to.deep.equal([]);
    });
  }

  it("has no warning for Swagger UI, nor for bundles of ethers and viem with their sources", async () => {
    const folder = makeFolder(APP);
    const stdin = {
      contents: 'export * as a from "ethers"; export * as b from "viem/accounts"',
      resolveDir: __dirname,
    };
    buildSync({ stdin, bundle: true, sourcemap: true, format: "esm", outfile: join(folder, "assets/app.js") });
    for (const each of [folder, dirname(require.resolve("swagger-ui-dist/package.json"))]) {
      expect((await packFolder({ folder: each })).warnings).to.deep.equal([]);
    }
  });

  it("warns once for each line of _redirects", async () => {
    const { warnings } = await packFolder({
      folder: makeFolder(rules("/a\n/b /docs/ 200!\n/c /index.html?c 200\n/d /e 200")),
    });
    expect(warnings.map(({ message }) => message.slice(0, 6))).to.deep.equal(["Line 1", "Line 2", "Line 3", "Line 4"]);
  });

  it("refuses under --strict and writes no CAR, but lets dot files be left out", async () => {
    const car = join(tempDir(), "site.car");
    expectFailure(await sitemint(["pack", makeFolder(APP), "--strict", "--car", car]), 2, /app\.js.*--strict/);
    expect(existsSync(car)).to.equal(false);
    expect((await sitemint(["pack", makeFolder({ ...HOME, ".DS_Store": "" }), "--strict"])).code).to.equal(0);
  });

  describe("for secrets", () => {
    const wallet = new Wallet(id("rules"));
    const KEY = wallet.privateKey.slice(2);
    const { privateKey, publicKey } = generateKeyPairSync("ed25519");
    const pem = privateKey.export({ type: "pkcs8", format: "pem" }) as string;
    const keystore = encryptKeystoreJsonSync(wallet, "password", { scrypt: { N: 2 } });
    const rsa = generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey;

    const KEY_FILES: Files = {
      "owner.json": keystore,
      "a/UTC--2026": Buffer.from(`\ufeff${JSON.stringify(JSON.parse(keystore), null, 2)}`, "utf16le"),
      "tls.pem": `-----BEGIN CERTIFICATE-----\n…\n${pem}`.replaceAll("\n", "\r\n"),
      "locked.pem": rsa.export({ type: "pkcs1", format: "pem", cipher: "aes-128-cbc", passphrase: "a" }),
      "account.json": JSON.stringify({ private_key: pem }),
      "jwk.json": JSON.stringify(privateKey.export({ format: "jwk" })),
      "wallets.json": JSON.stringify([{ address: wallet.address, private_key: wallet.privateKey }]),
      "deployer.key": `0x${KEY}\n`,
      "words.txt": `${"test ".repeat(11)}junk\n`,
      ".env": `PRIVATE_KEY=${KEY}`,
      "prod.env": 'MNEMONIC="a b"',
      ".npmrc": "//registry.example/:_authToken=abc",
    };
    for (const [path, content] of Object.entries(KEY_FILES)) {
      it(`refuses ${path} before it is stored, unless it is allowed`, async () => {
        const [folder, store] = [makeFolder({ ...HOME, [path]: content }), memoryStore()];
        const { message } = await failure(packFolder({ folder, store, hidden: true }), "SecretInFolder");
        expect(message).to.include(join(folder, path)).and.not.include(KEY);
        expect([...store.blocks.values()].some((block) => Buffer.from(content).equals(block))).to.equal(false);
        const { cid: root } = await packFolder({ folder, store, hidden: true, allowSecrets: [path] });
        await failure(checkBlocks({ source: store, root }, { everyByte: true }), "SecretInFolder");
      });
    }

    it("lets through what only looks like a key", async () => {
      const files = {
        "parser.js":
          'if(/^-----BEGIN RSA PRIVATE KEY-----/.test(a))b="-----BEGIN PRIVATE KEY-----\\n"+c+"\\n-----END PRIVATE KEY-----"',
        "public.pem": publicKey.export({ type: "spki", format: "pem" }),
        "jwks.json": JSON.stringify({ keys: [publicKey.export({ format: "jwk" })] }),
        "schema.json": '{"kdf":"string","ciphertext":"string","privateKey":"string"}',
        "app.sha256": KEY,
        "poem.txt": "test ".repeat(12),
      };
      expect((await packFiles({ ...HOME, ...files })).cid).to.match(/^bafy/);
    });

    it("refuses what the run holds, in any file, spelling and place", async () => {
      const env = {
        SITEMINT_PRIVATE_KEY: wallet.privateKey,
        SITEMINT_PINATA_TOKEN: "a-token-for-pinata",
        SITEMINT_RPC_URL: "https://rpc.example/ethereum-mainnet-archive/0123456789abcdefghijklmn",
      };
      const pack = (content: string | Buffer, ...flags: string[]) =>
        sitemint(["pack", makeFolder({ ...HOME, "assets/app-1f.js": content }), ...flags], { env });
      const leaks = [
        `key="${KEY.toUpperCase()}"`,
        " ".repeat(2 ** 20 - 9) + KEY,
        Buffer.from(`\ufeffa-token-for-pinata`, "utf16le"),
        `fetch("${env.SITEMINT_RPC_URL}")`,
      ];
      for (const leak of leaks) expectFailure(await pack(leak), 2, /app-1f\.js", which holds a key, password or token/);
      expect((await pack("https://rpc.example/ethereum-mainnet-archive/")).code).to.equal(0);
      for (const [path, code] of [
        ["assets/app-*.js", 0],
        ["./assets/", 0],
        ["assets/app", 2],
        ["*.js", 2],
      ] as const) {
        expect((await pack(KEY, "--allow-secret", path)).code, path).to.equal(code);
      }
    });

    it("takes an allowed file by its path on disk, and follows a link to its real name", async () => {
      const folder = makeFolder({ ...HOME, ".env": `PRIVATE_KEY=${KEY}` });
      symlinkSync(".env", join(folder, "env"));
      await failure(packFolder({ folder }), "SecretInFolder");
      expect((await packFolder({ folder, allowSecrets: [join(folder, "env")] })).files).to.equal(2);
    });
  });
});
