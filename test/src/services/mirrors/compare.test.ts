import type { RequestListener } from "node:http";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { parseContenthash } from "../../../../src/core/ipfs/contenthash";
import { isPublicAddress } from "../../../../src/services/mirrors/client";
import { checkOne, type CheckOneOptions } from "../../../../src/services/mirrors/check";
import { expectedFiles } from "../../../../src/services/mirrors/compare";
import { noise } from "../../../support/dags";
import { packFiles } from "../../../support/folders";
import { certificate, closeMirrors, hosting, startMirror } from "./support";

const FILES = {
  "index.html": "home",
  "app.js": "run()",
  "a b/é?#%.txt": "odd name",
  "guide/index.html": "guide",
  "big.bin": noise(2 ** 20 + 1),
};
const honest = hosting(FILES);

describe("mirrors: comparison", () => {
  let build: Awaited<ReturnType<typeof packFiles>>;

  before(async () => (build = await packFiles({ ...FILES, _redirects: "/a /b", "empty/": "" })));
  afterEach(closeMirrors);

  const check = (url: string, options: Partial<CheckOneOptions> = {}) =>
    checkOne({
      mirror: { id: 1, url, contenthash: undefined },
      live: parseContenthash(build.cid),
      filesOf: (root) => expectedFiles(build.store, root),
      permits: (address) => address === "127.0.0.1" || address === "::1",
      timeoutMs: 20_000,
      ca: certificate.cert,
      ...options,
    });

  /** A mirror that is honest but for one path. */
  async function checkWith(path: string, listener: RequestListener, options?: Partial<CheckOneOptions>) {
    const { url } = await startMirror((request, response) =>
      (request.url === path ? listener : honest)(request, response),
    );
    return check(url, options);
  }

  it("passes a faithful copy, also below a path and by name", async () => {
    const { port } = await startMirror(hosting(FILES, "/docs/"));
    for (const url of [`https://127.0.0.1:${port}/docs`, `https://localhost:${port}/docs/#top`]) {
      expect(await check(url)).to.deep.include({ outcome: "matches", files: 5, differences: [] });
    }
  });

  it("names each file that is changed or missing", async () => {
    const { "a b/é?#%.txt": lost, ...rest } = FILES;
    const { url } = await startMirror(hosting({ ...rest, "app.js": "ruin(", "big.bin": lost }));
    expect(await check(url)).to.deep.include({
      outcome: "differs",
      message: "3 of 5 files differ.",
      differences: [
        { path: "a b/é?#%.txt", problem: "missing", status: 404 },
        { path: "app.js", problem: "changed", status: 200 },
        { path: "big.bin", problem: "changed", status: 200 },
      ],
    });
  });

  it("checks an index at its folder's address and at its own", async () => {
    for (const path of ["/guide/", "/guide/index.html"]) {
      const { differences } = await checkWith(path, (_, response) => response.end("other"));
      expect(differences.map(({ path }) => path)).to.deep.equal(["guide/index.html"]);
    }
  });

  it("follows a redirect, but not for ever", async () => {
    const to = (location: string) =>
      checkWith("/index.html", (_, response) => response.writeHead(308, { location }).end());
    expect(await to("/")).to.include({ outcome: "matches" });
    expect(await to("/index.html")).to.include({
      outcome: "failed",
      message: "It redirects more than 5 times. Try again later, or tell the mirror's host.",
    });
  });

  it("compares what a gzipped answer holds", async () => {
    const sending = (body: Buffer) =>
      checkWith("/app.js", (_, response) => response.writeHead(200, { "content-encoding": "gzip" }).end(body));
    expect(await sending(gzipSync("run()"))).to.include({ outcome: "matches" });
    expect(await sending(gzipSync(Buffer.alloc(500_000)))).to.include({ outcome: "differs" });
    expect(await sending(Buffer.from("run()"))).to.include({ outcome: "differs" });
  });

  it("stops reading an answer that is longer than the file", async () => {
    const { differences } = await checkWith("/app.js", (_, response) => response.write("run() and it never ends"));
    expect(differences).to.deep.equal([{ path: "app.js", problem: "changed", status: 200 }]);
  });

  it("gives up on a mirror that falls silent, before its answer or within it", async () => {
    for (const listener of [() => undefined, (_, response) => response.write("r")] satisfies RequestListener[]) {
      expect(await checkWith("/app.js", listener, { timeoutMs: 200 })).to.include({ code: "MirrorTimeout" });
    }
  });

  it("tells a mirror that is broken from one that differs", async () => {
    const busy = await checkWith("/app.js", (_, response) => response.writeHead(503).end());
    expect(busy).to.include({
      outcome: "failed",
      message: "It answered HTTP 503. Try again later, or tell the mirror's host.",
    });
    const cut = await checkWith("/app.js", (_, response) => response.write("r", () => response.destroy()));
    expect(cut).to.include({ outcome: "failed", code: "MirrorUnreachable" });
    const untrusted = await check((await startMirror(honest)).url, { ca: undefined });
    expect(untrusted.message).to.contain("SELF_SIGNED");
  });

  it("makes no connection to a private address, however it is written", async () => {
    const mirror = await startMirror(honest);
    for (const host of ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"]) {
      const result = await check(`https://${host}:${mirror.port}`, { permits: isPublicAddress });
      expect(result, host).to.include({ outcome: "failed", code: "PrivateAddress" });
    }
    expect(mirror.connections).to.equal(0);
  });

  it("checks the address of every redirect", async () => {
    const inner = await startMirror(honest);
    const codes = {
      "https://127.0.0.1": "PrivateAddress",
      "https://localhost": "PrivateAddress",
      "http://127.0.0.1": "UnsafeMirrorUrl",
    };
    for (const [origin, code] of Object.entries(codes)) {
      // Both servers are on loopback, so the first stands for a public one only until it has answered.
      let redirected = false;
      const outer = await startMirror((_, response) => {
        redirected = true;
        response.writeHead(302, { location: `${origin}:${inner.port}/` }).end();
      });
      expect(await check(outer.url, { permits: () => !redirected })).to.include({ code });
      expect(redirected).to.be.true;
    }
    expect(inner.connections).to.equal(0);
  });
});
