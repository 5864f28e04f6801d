import { createReadStream } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect } from "chai";
import fc from "fast-check";
import type { BlockSource } from "../../../../src/core/ipfs/blocks";
import { readCar } from "../../../../src/core/ipfs/car";
import { nameFromBytes, nameToBytes } from "../../../../src/core/text/names";
import { packFolder } from "../../../../src/node/folder/pack";
import { listDirectory, readFile, statEntry } from "../../../../src/core/ipfs/reader";
import { verifyBuild } from "../../../../src/core/ipfs/verify";
import { SitemintError } from "../../../../src/core/errors";
import { dagBuilder, importFiles, KUBO_DEFAULTS, noise, PROFILE_2025 } from "../../../support/dags";
import { type Files, makeFolder, memoryStore, type MemoryStore, tempDir } from "../../../support/folders";

// Characters that every file system keeps apart, and that the importer takes as they are.
const name = fc
  .string({ unit: fc.constantFrom(..."ab0 .-_%#?'\"\n日本😀～"), minLength: 1, maxLength: 8 })
  .filter((text) => !/^\.\.?$/.test(text));
const size = fc.oneof({ arbitrary: fc.nat(300), weight: 30 }, fc.integer({ min: 2 ** 20 - 1, max: 2 ** 20 + 1 }));
const content = size.map((length) => noise(length, `${length % 3}`));

function folder(depth: number): fc.Arbitrary<Files> {
  const entry = depth === 0 ? content : fc.oneof(content, folder(depth - 1));
  return fc.uniqueArray(fc.tuple(name, entry), { selector: ([key]) => key, maxLength: 4 }).map((entries) =>
    Object.fromEntries(
      entries.flatMap(([key, value]) => {
        if (Buffer.isBuffer(value)) return [[key, value]];
        const below = Object.entries(value).map(([path, bytes]) => [`${key}/${path}`, bytes]);
        return below.length > 0 ? below : [[`${key}/`, ""]];
      }),
    ),
  );
}

const inBase64 = (files: Files) =>
  Object.entries(files)
    .map(([path, bytes]) => `${path}:${Buffer.from(bytes).toString("base64")}`)
    .sort();

async function readBack(source: BlockSource, cid: string, path = ""): Promise<Files> {
  if ((await statEntry({ source, cid })).type === "file")
    return { [path.slice(0, -1)]: Buffer.from(await readFile({ source, cid })) };
  const entries = await listDirectory({ source, cid });
  const below = await Promise.all(entries.map((entry) => readBack(source, entry.cid, `${path}${entry.name}/`)));
  return entries.length > 0 ? Object.assign({}, ...below) : { [path]: "" };
}

async function stockRead(store: MemoryStore, path: string) {
  const { exporter } = await import("ipfs-unixfs-exporter");
  const entry: any = await exporter(path, { get: (cid: any) => [store.blocks.get(cid.toString())] } as any);
  return buffer(entry.content());
}

describe("properties of content", function () {
  this.timeout(60_000);

  it("any folder packs to the importer's CID, and reads back the same from its CAR", async () => {
    const property = fc.asyncProperty(folder(3), content, async (rest, index) => {
      const files = { ...rest, "index.html": index };
      const car = join(tempDir(), "site.car");
      const { cid } = await packFolder({ folder: makeFolder(files), car, hidden: true });
      expect(cid).to.equal((await importFiles(files, PROFILE_2025)).cid);

      const store = memoryStore();
      for await (const block of readCar(createReadStream(car))) await store.put(block.cid, block.bytes);
      expect(inBase64(await readBack(store, cid))).to.deep.equal(inBase64(files));
      expect((await stockRead(store, `${cid}/index.html`)).equals(index)).to.be.true;
    });
    await fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it("any name's bytes survive being read as text", () => {
    const bytes = fc.array(fc.constantFrom(0x41, 0x80, 0xa0, 0xb2, 0xbb, 0xbf, 0xc3, 0x9f, 0xed, 0xef, 0xf0, 0xff));
    const property = fc.property(bytes, (list) =>
      Buffer.from(list).equals(nameToBytes(nameFromBytes(Buffer.from(list)))),
    );
    fc.assert(property, { seed: 3, numRuns: 2000 });
  });

  it("a node with any bytes changed is read, or refused with a named error", async () => {
    const files = { a: "a", b: "b", "c/d": noise(300_000) };
    const { store } = await importFiles(files, { ...KUBO_DEFAULTS, shardSplitThresholdBytes: 60 });
    const nodes = [...store.blocks.values()].filter((bytes) => bytes.length < 1000);
    const dag = await dagBuilder(store);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(fc.constantFrom(...nodes), edits, async (node, changes) => {
      const bytes = Buffer.from(node);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      const outcome = await verifyBuild({ source: store, root: dag.block(0x70, bytes) }).catch((error) => error);
      expect(outcome instanceof SitemintError || outcome.blocks > 0, `${outcome}`).to.be.true;
    });
    await fc.assert(property, { seed: 4, numRuns: 1500 });
  });
});
