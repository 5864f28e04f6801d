import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { expect } from "chai";
import { noise } from "../../../support/dags";
import { closeServers, serveFiles } from "./support";

describe("gateway: compression, CORS and workers", () => {
  const SCRIPT = "console.log(1);\n".repeat(100_000);
  let site: Awaited<ReturnType<typeof serveFiles>>;
  const ask = (path: string, headers: Record<string, string>, method?: string) => site.get(path, { headers, method });

  before(async () => {
    site = await serveFiles({ "a.js": SCRIPT, "small.js": "1", "a.png": noise(5000), "dir/index.html": "" });
  });
  after(closeServers);

  it("compresses text in the best encoding that is accepted, and still answers 304", async () => {
    const br = await ask("/a.js", { "accept-encoding": "gzip, deflate, br" });
    expect(`${brotliDecompressSync(br.body)}`).to.equal(SCRIPT);
    expect(br.headers).to.include({
      "content-encoding": "br",
      vary: "Accept-Encoding",
      "content-length": `${br.body.length}`,
    });
    expect(`${gunzipSync((await ask("/a.js", { "accept-encoding": "br;q=0, GZIP;q=0.5" })).body)}`).to.equal(SCRIPT);
    expect(br.headers.etag).to.match(/^W\/"bafy/);
    expect((await ask("/a.js", { "accept-encoding": "br", "if-none-match": br.headers.etag! })).status).to.equal(304);
    const head = await ask("/a.js", { "accept-encoding": "br" }, "HEAD");
    expect([head.body.length, head.headers["content-length"]]).to.deep.equal([0, `${br.body.length}`]);
  });

  it("sends a range, an image, a tiny file and what nobody asked to compress as they are", async () => {
    const br = { "accept-encoding": "br" };
    const answers = [
      ask("/a.js", { ...br, range: "bytes=0-6" }),
      ask("/a.png", br),
      ask("/small.js", br),
      ask("/a.js", {}),
    ];
    expect((await Promise.all(answers)).map(({ body }) => body.length)).to.deep.equal([7, 5000, 1, SCRIPT.length]);
  });

  it("lets any origin read files, redirects and errors, and answers a preflight", async () => {
    for (const path of ["/a.png", "/dir", "/none"]) {
      expect((await site.get(path)).headers["access-control-allow-origin"]).to.equal("*");
    }
    const { status, headers } = await ask("/a.png", { "access-control-request-headers": "range" }, "OPTIONS");
    expect([status, headers["access-control-allow-headers"]?.includes("Range")]).to.deep.equal([204, true]);
  });

  it("serves the build's own worker, and the one that removes itself only to a request for a worker", async () => {
    const worker = { "service-worker": "script" };
    expect((await ask("/small.js", worker)).text).to.equal("1");
    expect((await ask("/sw.js", worker)).text).to.include("unregister()");
    expect((await site.get("/sw.js")).status).to.equal(404);
  });
});
