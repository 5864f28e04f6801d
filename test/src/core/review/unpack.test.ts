import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { Unpacker } from "../../../../src/core/review/unpack";
import { noise } from "../../../support/dags";
import { diffFiles, found } from "../../../support/review";

const CODE = 'fetch("https://x.example")';

describe("a review of compressed files", () => {
  it("names WebAssembly that changed, and not one that was only compressed again", async () => {
    const live = { "g.wasm.gz": gzipSync("\0asm1") };
    expect(await found(live, { "g.wasm.gz": gzipSync("\0asm2") })).to.deep.equal([
      "high code-from-data changed g.wasm.gz",
    ]);
    expect(await found(live, { "g.wasm.gz": gzipSync("\0asm1", { level: 0 }) })).to.deep.equal([]);
  });

  it("reads gzip and deflate under any name, and inside each other", async () => {
    const files = {
      "a.js.gz": gzipSync(CODE),
      "a.data": gzipSync(CODE),
      a: deflateSync(CODE),
      "a.gz": gzipSync(deflateSync(CODE)),
    };
    for (const [name, bytes] of Object.entries(files))
      expect(await found({}, { [name]: bytes }), name).to.deep.equal(["high host added x.example"]);
  });

  it("gives a patch of what is inside", async () => {
    const { changed } = await diffFiles({ "a.js.gz": gzipSync("a()\n") }, { "a.js.gz": gzipSync("b()\n") }, true);
    expect(changed[0]!.patch).to.include("-a()\n+b()\n");
  });

  it("reads a page that starts as gzip as a page too", async () => {
    const both = gzipSync("<script>go()</script>", { level: 0 });
    const { findings } = await diffFiles({ a: "" }, { "a.html": both });
    expect(findings[0]).to.deep.include({ value: "inline script", count: { from: 0, to: 2 } });
  });

  const unread: [name: string, bytes: () => Buffer, detail: RegExp][] = [
    ["a.js.br", () => brotliCompressSync(CODE), /format that is not read/],
    ["zip.data", () => Buffer.from("PK\x03\x04"), /not read: zip/],
    ["a.tgz", () => gzipSync(`${"\0".repeat(257)}ustar  \0`), /not read: tar/],
    ["cut.gz", () => gzipSync(CODE).subarray(0, -9), /damaged/],
    ["tail.gz", () => Buffer.concat([gzipSync("a"), Buffer.alloc(4), gzipSync(CODE)]), /damaged/],
    ["deep.gz", () => gzipSync(gzipSync(gzipSync(gzipSync(CODE)))), /more than 3 times/],
    ["bomb.gz", () => gzipSync(Buffer.alloc(2 ** 24 + 1)), /more than 16 MiB/],
  ];
  for (const [name, bytes, detail] of unread) {
    it(`calls ${name} not checked`, async () => {
      const { findings, unscanned } = await diffFiles({ a: "" }, { [name]: bytes() });
      expect([findings[0]?.level, findings[0]?.kind, unscanned]).to.deep.equal(["high", "not-checked", [name]]);
      expect(findings[0]!.detail).to.match(detail);
    });
  }

  it("stops unpacking when many files together pass the limit", async function () {
    this.timeout(60_000);
    const [unpacker, bomb] = [new Unpacker(), gzipSync(Buffer.alloc(2 ** 24))];
    for (let n = 0; n < 16; n++) expect(await unpacker.unpack("a.gz", bomb)).to.have.property("bytes");
    expect(await unpacker.unpack("a.gz", gzipSync("a"))).to.deep.equal({
      problem: "past the 256 MiB that are unpacked of one build",
    });
  });

  it("says that it did not read binary data with no mark, and names new code that unpacks", async () => {
    expect(await found({}, { "a.bin": deflateRawSync(noise(500)) })).to.deep.equal(["notice not-checked added a.bin"]);
    const loader = `unpack("${gzipSync(CODE).toString("base64")}", new DecompressionStream("gzip"))`;
    expect(await found({}, { "a.js": loader })).to.have.members([
      "high code-from-data added DecompressionStream",
      "high code-from-data added gzip data in a string",
    ]);
  });
});
