import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import type { BlockSource, BlockStore } from "../../../../src/core/ipfs/blocks";
import { openCache } from "../../../../src/node/store/cache";
import { openStore } from "../../../../src/node/store/store";
import { verifyBuild } from "../../../../src/core/ipfs/verify";
import { dagBuilder, noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { makeFolder, tempDir } from "../../../support/folders";

const PAGE = 4096;
const bytesOf = (name: string) => noise(PAGE, name);
let cidOf: (name: string) => string;

function fileOf(directory: string, area: string, name: string): string {
  const digest = createHash("sha256").update(bytesOf(name)).digest("hex");
  return join(directory, area, digest.slice(0, 2), digest);
}

async function put(store: BlockStore, names: string) {
  for (const name of names) await store.put(cidOf(name), bytesOf(name));
}

const get = (source: BlockSource, name: string) => source.get(cidOf(name));

describe("blocks on disk", () => {
  let directory: string;
  before(async () => {
    const { raw } = await dagBuilder();
    cidOf = (name) => raw(bytesOf(name));
  });
  beforeEach(() => (directory = join(tempDir(), "store")));

  describe("the store", () => {
    it("creates nothing until a block is put, and then has the documented layout", async () => {
      const store = await openStore({ directory });
      expect(await get(store, "a")).to.be.undefined;
      expect(existsSync(directory)).to.be.false;
      await put(store, "a");
      expect(readFileSync(join(directory, "sitemint-store.json"), "utf8")).to.equal('{"version":1}\n');
      expect(readFileSync(fileOf(directory, "blocks", "a"))).to.deep.equal(bytesOf("a"));
      expect(await get(store, "a")).to.deep.equal(bytesOf("a"));
    });

    it("refuses a store of another version, or a path that is a file", async () => {
      for (const marker of ['{"version":2}', "garbage", "null"]) {
        await failure(openStore({ directory: makeFolder({ "sitemint-store.json": marker }) }), "UnsupportedStore");
      }
      await failure(openStore({ directory: join(makeFolder({ file: "" }), "file") }), "FileUnreadable");
    });

    it("never gives out a damaged block, and a put repairs it", async () => {
      const store = await openStore({ directory });
      await put(store, "a");
      writeFileSync(fileOf(directory, "blocks", "a"), bytesOf("b"));
      expect((await failure(get(store, "a"), "CorruptBlock")).message).to.include(directory);
      await put(store, "a");
      expect(await get(store, "a")).to.deep.equal(bytesOf("a"));
    });

    it("refuses bytes that are not the CID's", async () => {
      await failure((await openStore({ directory })).put(cidOf("a"), bytesOf("b")), "CorruptBlock");
    });

    it("shows what other processes put, all at once, with no file left over", async function () {
      this.timeout(60_000);
      const source = await openStore({ directory });
      const folder = makeFolder(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [n, `${n}`])));
      const script = `
        const [directory, folder] = process.argv.slice(1);
        require("./src/node/store/store").openStore({ directory })
          .then((store) => require("./src/node/folder/pack").packFolder({ folder, store }))
          .then(({ cid }) => process.stdout.write(cid));`;
      const pack = () =>
        promisify(execFile)(process.execPath, ["-r", "ts-node/register", "-e", script, directory, folder]);
      const [{ stdout: root }] = await Promise.all([pack(), pack()]);
      expect(await verifyBuild({ source, root })).to.include({ files: 300, blocks: 301 });
      expect(readdirSync(directory, { recursive: true }).filter((name) => name.includes(".tmp"))).to.be.empty;
    });
  });

  describe("the cache", () => {
    const open = (blocks: number) => openCache({ directory, maxBytes: blocks * PAGE });
    const kept = () => [..."abcdefgh"].filter((name) => existsSync(fileOf(directory, "cache", name))).join("");

    it("evicts the least recently used", async () => {
      const cache = await open(3);
      await put(cache, "abc");
      await get(cache, "a");
      await put(cache, "de");
      expect([kept(), cache.size]).to.deep.equal(["ade", 3 * PAGE]);
    });

    it("never evicts what was published", async () => {
      const store = await openStore({ directory });
      await put(store, "a");
      await put(await open(1), "abc");
      expect([kept(), await get(store, "a")]).to.deep.equal(["c", bytesOf("a")]);
    });

    it("keeps a held build until a whole new one replaces it", async () => {
      const cache = await open(4);
      await cache.hold("site", (into) => put(into, "ab"));
      await failure(
        cache.hold("site", (into) => put(into, "cde")),
        "CacheFull",
      );
      await put(cache, "fgh");
      expect(kept()).to.equal("abgh");

      await cache.hold("site", async (into) => (await get(into, "b"), put(into, "c")));
      await put(cache, "def");
      expect(kept()).to.equal("bcef");
    });

    it("keeps a block that two builds share until both are released, and skips a put that has no room", async () => {
      const cache = await open(1);
      for (const name of ["one", "two"]) await cache.hold(name, (into) => put(into, "a"));
      cache.release("one");
      await put(cache, "b");
      expect(kept()).to.equal("a");
      cache.release("two");
      await put(cache, "b");
      expect(kept()).to.equal("b");
    });

    it("counts what an earlier run left, and shrinks to a smaller size oldest first", async () => {
      await put(await open(3), "abc");
      utimesSync(fileOf(directory, "cache", "b"), 1, 1);
      writeFileSync(join(directory, "cache", "notes.txt"), "not ours");
      expect([(await open(2)).size, kept()]).to.deep.equal([2 * PAGE, "ac"]);
      expect(existsSync(join(directory, "cache", "notes.txt"))).to.be.true;
    });

    it("takes a damaged block for a missing one", async () => {
      const cache = await open(1);
      await put(cache, "a");
      writeFileSync(fileOf(directory, "cache", "a"), "damaged");
      expect(await get(cache, "a")).to.be.undefined;
      await put(cache, "a");
      expect(await get(cache, "a")).to.deep.equal(bytesOf("a"));
    });

    it("stays within its size under many puts at once", async () => {
      const cache = await open(5);
      await Promise.all(Array.from({ length: 8 }, () => put(cache, "abcdefghijklmnop")));
      const files = readdirSync(join(directory, "cache"), { recursive: true, encoding: "utf8" })
        .map((name) => statSync(join(directory, "cache", name)))
        .filter((stats) => stats.isFile());
      expect([files.length, cache.size]).to.deep.equal([5, 5 * PAGE]);
    });
  });
});
