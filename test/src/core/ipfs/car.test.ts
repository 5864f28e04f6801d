import { Readable } from "node:stream";
import { expect } from "chai";
import fc from "fast-check";
import { readCar } from "../../../../src/core/ipfs/car";
import { verifyBuild } from "../../../../src/core/ipfs/verify";
import { SitemintError } from "../../../../src/core/errors";
import { noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { memoryStore, type MemoryStore, packFiles } from "../../../support/folders";
import { blocksBelow, writeCarBytes } from "../../../support/ipld";

async function load(car: Uint8Array, chunkSize = 65_536) {
  const chunks = Array.from({ length: Math.ceil(car.length / chunkSize) }, (_, n) =>
    car.subarray(n * chunkSize, (n + 1) * chunkSize),
  );
  const store = memoryStore();
  for await (const { cid, bytes } of readCar(Readable.from(chunks))) await store.put(cid, bytes);
  return store;
}

describe("CARs", () => {
  let root: string, store: MemoryStore, car: Buffer;
  before(async () => {
    ({ cid: root, store } = await packFiles({
      "index.html": "hello",
      "a/b.txt": noise(300),
      "a/c": "hello",
      zero: "",
    }));
    car = await writeCarBytes(root, await blocksBelow(store.blocks, root), store.blocks);
  });

  it("reads the stock writer's CAR, in chunks of any size", async () => {
    for (const size of [1, 7, 100, 65_536]) expect((await load(car, size)).blocks).to.deep.equal(store.blocks);
  });

  it("reads version 2, and stops before its index", async () => {
    const header = Buffer.alloc(40);
    header.writeBigUInt64LE(60n, 16);
    header.writeBigUInt64LE(BigInt(car.length), 24);
    const pragma = Buffer.from("0aa16776657273696f6e02", "hex");
    expect((await load(Buffer.concat([pragma, header, Buffer.alloc(9), car, noise(50)]))).blocks).to.deep.equal(
      store.blocks,
    );
  });

  it("says what is wrong with an empty file, a web page, another version and an oversized block", async () => {
    const reason = async (bytes: Uint8Array) => (await failure(load(bytes), "InvalidCar")).message;
    expect(await reason(Buffer.alloc(0))).to.include("ends early");
    expect(await reason(Buffer.from("<!doctype html>"))).to.include("CAR header");
    expect(await reason(Buffer.from("0aa16776657273696f6e03", "hex"))).to.include("version, 3");
    expect(await reason(Buffer.concat([car, Buffer.from("ffffffff7f", "hex")]))).to.include("larger");
  });

  it("refuses a CAR that is cut at any byte", async () => {
    for (let length = 0; length < car.length; length++) {
      const outcome = load(car.subarray(0, length)).then((source) => verifyBuild({ source, root }));
      expect(await outcome.catch((error) => error.code), `at ${length}`).to.be.oneOf(["InvalidCar", "BlockMissing"]);
    }
  });

  it("either refuses a damaged CAR clearly or gives the right content", async () => {
    const splice = fc.tuple(fc.nat(car.length - 1), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
    const damaged = fc
      .array(splice, { minLength: 1, maxLength: 3 })
      .map((splices) =>
        splices.reduce(
          (bytes, [at, cut, added]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]),
          car,
        ),
      );
    const property = fc.asyncProperty(damaged, async (bytes) => {
      try {
        const source = await load(bytes);
        await verifyBuild({ source, root });
        expect(source.blocks).to.deep.equal(store.blocks);
      } catch (error) {
        expect(error).to.be.instanceOf(SitemintError).and.have.property("remedy").that.is.a("string");
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});
