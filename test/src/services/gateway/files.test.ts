import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import fc from "fast-check";
import { toFetchHandler } from "../../../../src/core/gateway/router";
import { noise } from "../../../support/dags";
import { closeServers, serveFiles } from "./support";

const MIB = 2 ** 20;
/** `hello\n` as a raw block. */
const HELLO = "bafkreicysg23kiwv34eg2d7qweipxwosdo2py4ldv42nbauguluen5v6am";

describe("gateway: files", () => {
  const big = noise(2 * MIB + 100);
  let site: Awaited<ReturnType<typeof serveFiles>>;

  before(async () => {
    site = await serveFiles({
      "index.html": "hello\n",
      "app.mjs": "export {}",
      "LOGO.SVG": "<svg/>",
      "module.wasm": "\0asm",
      "notes.txt": "<html>",
      about: "<!DOCTYPE html><p>About",
      LICENSE: "Permission is granted",
      blob: Buffer.of(1, 2, 3),
      "empty.css": "",
      "favicon.ico": "",
      "a.constructor": "text",
      "big.bin": big,
      "guide/index.html": "guide",
      "other.example/index.html": "not a host",
      "\\other.example/index.html": "nor this",
      "日本語/a b+c%.txt": "unicode",
      'files/<img src=x>&".txt': "markup",
      "files/javascript:x": "scheme",
    });
  });
  after(closeServers);

  it("serves a folder's index, tagged with its CID and the build that it is from", async () => {
    const { status, text, headers } = await site.get("/?utm=1");
    expect([status, text]).to.deep.equal([200, "hello\n"]);
    expect(headers).to.include({
      etag: `"${HELLO}"`,
      "content-length": "6",
      "cache-control": "no-store",
      "accept-ranges": "bytes",
      "x-ipfs-path": `/ipfs/${site.cid}/index.html`,
    });
  });

  it("takes the content type from the name, and from the content only where the name tells nothing", async () => {
    const types = {
      "/": "text/html",
      "/app.mjs": "text/javascript; charset=utf-8",
      "/LOGO.SVG": "image/svg+xml",
      "/module.wasm": "application/wasm",
      "/empty.css": "text/css; charset=utf-8",
      "/notes.txt": "text/plain; charset=utf-8",
      "/favicon.ico": "image/x-icon",
      "/a.constructor": "text/plain; charset=utf-8",
      "/about": "text/html",
      "/LICENSE": "text/plain; charset=utf-8",
      "/blob": "application/octet-stream",
    };
    for (const [path, type] of Object.entries(types)) {
      expect((await site.get(path)).headers["content-type"], path).to.equal(type);
    }
  });

  it("lets a browser store media, and nothing that can run", async () => {
    const paths = ["/favicon.ico", "/LOGO.SVG", "/app.mjs", "/empty.css", "/module.wasm", "/guide", "/none"];
    const policies = await Promise.all(paths.map(async (path) => (await site.get(path)).headers["cache-control"]));
    expect(policies).to.deep.equal(["no-cache", ...Array(6).fill("no-store")]);
  });

  it("gives the same answers from a Request to a Response", async () => {
    const handle = toFetchHandler(site.router);
    const cases: [string, { method?: string; headers?: Record<string, string> }?][] = [
      ["/"],
      ["/big.bin"],
      ["/big.bin", { headers: { range: `bytes=${MIB - 3}-${MIB + 2}` } }],
      ["/empty.css"],
      ["/guide?a=1"],
      ["/files/"],
      ["/none", { method: "HEAD" }],
      ["/", { headers: { "if-none-match": `"${HELLO}"` } }],
      ["/", { method: "OPTIONS" }],
      ["/", { method: "POST" }],
    ];
    for (const [path, options] of cases) {
      const expected = await site.get(path, options);
      const response = await handle(new Request(`https://docs.example${path}`, options));
      expect(response.status, path).to.equal(expected.status);
      expect(expected.headers, path).to.include(Object.fromEntries(response.headers));
      expect(expected.body.equals(Buffer.from(await response.arrayBuffer())), path).to.equal(true);
    }
  });

  it("serves a file of several blocks whole", async () => {
    expect((await site.get("/big.bin")).body.equals(big)).to.be.true;
  });

  it("answers HEAD with GET's headers and no body, and refuses other methods", async () => {
    const head = await site.get("/big.bin", { method: "HEAD" });
    expect([head.status, head.headers["content-length"], head.text]).to.deep.equal([200, `${big.length}`, ""]);
    const post = await site.get("/", { method: "POST" });
    expect([post.status, post.headers.allow]).to.deep.equal([405, "GET, HEAD, OPTIONS"]);
  });

  it("adds the slash to a folder, keeps the query, and never leads off the site", async () => {
    const locations = {
      "/guide?a=1&b=%20": "/guide/?a=1&b=%20",
      "//other.example": "/other.example/",
      "/guide/..//other.example": "/other.example/",
      "/\\other.example": "/%5Cother.example/",
      "/%e6%97%a5%e6%9c%ac%e8%aa%9e": "/%E6%97%A5%E6%9C%AC%E8%AA%9E/",
    };
    for (const [path, location] of Object.entries(locations)) {
      const { status, headers } = await site.get(path);
      expect([status, headers.location], path).to.deep.equal([301, location]);
    }
    expect((await site.get("/guide/")).text).to.equal("guide");
  });

  it("decodes a path once", async () => {
    const path = `/${encodeURIComponent("日本語")}/a%20b+c%25.txt`;
    const { text, headers } = await site.get(path);
    expect(text).to.equal("unicode");
    expect(headers["x-ipfs-path"]).to.equal(`/ipfs/${site.cid}${path}`);
    expect((await site.get("/guide%2Findex.html")).status).to.equal(404);
    expect((await site.get("/%2567uide/")).status).to.equal(404);
    expect((await site.get("/%2e%2e/../guide/")).text).to.equal("guide");
    expect((await site.get("/100%")).status).to.equal(400);
    expect((await site.get(`/${"a".repeat(13_000)}`)).status).to.equal(414);
  });

  it("keeps a path as text in its 404 page", async () => {
    const { status, text, headers } = await site.get("/%3Cscript%3Ex%0d%0aSet-Cookie:%20a%ff");
    expect(status).to.equal(404);
    expect(text).to.contain("&#60;script&#62;x\\u000d\\u000a").and.not.contain("<script");
    expect(headers).to.not.have.property("set-cookie");
  });

  it("lists a folder that has no index, with names as text and links that work", async () => {
    const { status, text } = await site.get("/files/");
    expect(status).to.equal(200);
    expect(text).to.not.contain("<img");
    const links = [...text.matchAll(/href="([^"]*)"/g)].map(([, href]) => href!.replaceAll("&#38;", "&"));
    const bodies = links.map(async (href) => (await site.get(new URL(href, "http://x/files/").pathname)).text);
    expect(await Promise.all(bodies)).to.deep.equal(["markup", "scheme"]);
  });

  it("uses the nearest ipfs-404.html", async () => {
    const { get } = await serveFiles({ "ipfs-404.html": "top", "a/ipfs-404.html": "near", "b/x": "" });
    expect(await get("/a/b/c")).to.include({ status: 404, text: "near" });
    expect(await get("/b/c")).to.include({ status: 404, text: "top" });
  });

  it("answers conditional requests", async () => {
    const cases: [Record<string, string>, number][] = [
      [{ "if-none-match": `"${HELLO}"` }, 304],
      [{ "if-none-match": `"other", W/"${HELLO}"` }, 304],
      [{ "if-none-match": "*", range: "bytes=0-1" }, 304],
      [{ "if-none-match": '"other"' }, 200],
      [{ "if-match": '"other"' }, 412],
      [{ "if-match": `"${HELLO}"` }, 200],
      [{ "if-range": `"${HELLO}"`, range: "bytes=0-1" }, 206],
      [{ "if-range": '"other"', range: "bytes=0-1" }, 200],
    ];
    for (const [headers, status] of cases) {
      expect((await site.get("/", { headers })).status, JSON.stringify(headers)).to.equal(status);
    }
  });

  it("answers ranges as RFC 9110 says", async () => {
    const cases: [string, number, string | undefined, string?][] = [
      ["bytes=1-3", 206, "bytes 1-3/6", "ell"],
      ["bytes=4-", 206, "bytes 4-5/6", "o\n"],
      ["bytes=-2", 206, "bytes 4-5/6", "o\n"],
      ["bytes=-99", 206, "bytes 0-5/6", "hello\n"],
      ["bytes=5-99999999999999999999999", 206, "bytes 5-5/6", "\n"],
      ["bytes=6-", 416, "bytes */6"],
      ["bytes=-0", 416, "bytes */6"],
      ["bytes=0-1,3-4", 200, undefined, "hello\n"],
      ["lines=1-2", 200, undefined, "hello\n"],
    ];
    for (const [range, status, contentRange, text] of cases) {
      const reply = await site.get("/", { headers: { range } });
      expect([reply.status, reply.headers["content-range"]], range).to.deep.equal([status, contentRange]);
      if (text) expect(reply.text).to.equal(text);
    }
  });

  it("serves a range across blocks", async () => {
    const { body } = await site.get("/big.bin", { headers: { range: `bytes=${MIB - 3}-${2 * MIB + 2}` } });
    expect(body.equals(big.subarray(MIB - 3, 2 * MIB + 3))).to.be.true;
  });

  it("gives 502 for a lost block, and cuts the connection if the file has begun", async () => {
    const { get, store, problems } = await serveFiles({ "index.html": "hello\n", "big.bin": big });
    store.blocks.delete(HELLO);
    store.blocks.delete([...store.blocks].find(([, bytes]) => bytes.length === 100)![0]);
    expect((await get("/")).status).to.equal(502);
    expect(problems[0]).to.contain(HELLO);
    expect(await get("/big.bin").catch((error) => error.code)).to.equal("ECONNRESET");
  });

  it("answers only so many requests that one connection sends without waiting", async () => {
    const socket = connect(site.port, "127.0.0.1");
    const request = (last: boolean) => `HEAD / HTTP/1.1\r\nHost: a\r\n${last ? "Connection: close\r\n" : ""}\r\n`;
    let received = "";
    socket.on("data", (data) => (received += data)).write(request(false).repeat(39) + request(true));
    await once(socket, "close");
    expect(received.match(/^HTTP\/1.1 200/gm)).to.have.length(16);
    expect(received.match(/^HTTP\/1.1 503/gm)).to.have.length(24);
  });

  it("answers any path with no server error and no redirect to another host", async () => {
    const pieces = ["/", "//", "\\", ".", "..", "%2e", "%2f", "%5c", "%", "%00", "%ff", "é", "?", "#", "@", "guide"];
    const paths = fc.array(fc.constantFrom(...pieces, "other.example"), { maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(paths, async (parts) => {
        const { status, headers } = await site.get(`/${parts.join("")}`);
        expect(status).to.be.oneOf([200, 301, 400, 404]);
        expect(new URL(headers.location ?? "/", "http://docs.localhost").host).to.equal("docs.localhost");
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
