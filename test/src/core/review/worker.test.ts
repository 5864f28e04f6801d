import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { diffBuilds } from "../../../../src/core/review/diff";
import { openBrowser } from "../../../support/browser";
import { memoryStore, packFiles } from "../../../support/folders";

describe("a review in a Web Worker", () => {
  it("posts the same report that Node gives", async function () {
    this.timeout(60_000);
    const source = memoryStore();
    const site = (hash: string, host: string) => ({
      "index.html": `<script src="a-${hash}.js"></script><script>go("${host}")</script>`,
      [`a-${hash}.js`]: `${"{let b=a}".repeat(30)};import("https://${host}/é.js")`,
      "b.js.gz": gzipSync(`fetch("https://packed.${host}")`),
      "bomb.gz": gzipSync(Buffer.alloc(2 ** 24 + 1, hash)),
      "cut.gz": gzipSync(hash).subarray(0, -3),
    });
    const from = (await packFiles(site("AAAA1111", "lantern.example"), source)).cid;
    const to = (await packFiles(site("BBBB2222", "l\u0430ntern.example"), source)).cid;
    const contents = `import { diffBuilds } from "./src/core/review/diff";
      const blocks = new Map(${JSON.stringify([...source.blocks].map(([cid, bytes]) => [cid, [...bytes]]))});
      const source = { get: async (cid) => Uint8Array.from(blocks.get(cid)) };
      diffBuilds({ source, from: "${from}", to: "${to}", patches: true }).then(postMessage, (error) => postMessage(error.stack));`;
    const [bundle] = buildSync({
      stdin: { contents, resolveDir: process.cwd() },
      bundle: true,
      write: false,
    }).outputFiles;

    const { page, close } = await openBrowser(this);
    const code = JSON.stringify(bundle!.text);
    const posted = await page
      .evaluate(
        `new Promise((done) => (new Worker(URL.createObjectURL(new Blob([${code}]))).onmessage = ({ data }) => done(data)))`,
      )
      .finally(close);
    const expected = await diffBuilds({ source, from, to, patches: true });
    const hosts = expected.findings.filter(({ kind, level }) => kind === "host" && level === "high");
    expect(hosts.map(({ value }) => value)).to.have.members([
      "xn--lntern-3nf.example",
      "packed.xn--lntern-3nf.example",
    ]);
    expect(expected.unscanned).to.deep.equal(["bomb.gz", "cut.gz"]);
    expect(posted).to.deep.equal(expected);
  });
});
