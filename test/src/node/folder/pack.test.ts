import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { packFolder } from "../../../../src/node/folder/pack";
import { listDirectory, readFile, resolvePath } from "../../../../src/core/ipfs/reader";
import { importFiles, noise, PROFILE_2025 } from "../../../support/dags";
import { bytePath, type Files, filled, makeFolder, memoryStore, packFiles, tempDir } from "../../../support/folders";
import { readCarBytes } from "../../../support/ipld";

const MIB = 2 ** 20;
const HELLO = { "index.html": "hello\n" };
const HELLO_CID = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";

const cidOf = async (files: Files) => (await packFolder({ folder: makeFolder(files) })).cid;

function ipfsCar(folder: string): string {
  const args = ["node_modules/ipfs-car/bin.js", "pack", folder, "--output", join(tempDir(), "site.car")];
  return execFileSync(process.execPath, args, { encoding: "utf8" }).trim();
}

describe("a folder's CID", function () {
  this.timeout(60_000);

  it("is the profile's for one file, for empty entries, and for a file of two chunks", async () => {
    expect(await cidOf(HELLO)).to.equal(HELLO_CID);
    expect(await cidOf({ ...HELLO, "empty/": "", "zero.txt": "" })).to.equal(
      "bafybeiguv5o4snkcgpm5pb3prz7lum3yvn67ylkiqxuqjws65z4bpayjzm",
    );
    expect(await cidOf({ ...HELLO, "zeros.bin": Buffer.alloc(MIB + 1) })).to.equal(
      "bafybeiangfc3jimmfbz6apjctl6zc5hcgxumcfk76flnkusa22jojoyjmi",
    );
  });

  it("shards a folder of 6,000 subfolders", async () => {
    const posts = Array.from({ length: 6000 }, (_, n) => [
      `post-${String(n).padStart(5, "0")}/index.html`,
      `<h1>${n}</h1>\n`,
    ]);
    expect(await cidOf(Object.fromEntries(posts))).to.equal(
      "bafybeiejupowk5w3qkibm4idlqzl64avg5arsv5w7seh36uvqwx7aiaepm",
    );
  });

  it("does not depend on times, modes or the order in which files were made", async () => {
    const folder = makeFolder({ b: "2", a: "1" });
    chmodSync(join(folder, "a"), 0o755);
    utimesSync(join(folder, "b"), 1, 1);
    expect((await packFolder({ folder })).cid).to.equal((await importFiles({ a: "1", b: "2" }, PROFILE_2025)).cid);
  });

  it("equals the importer's for files at the edges of a chunk", async () => {
    const sizes = [0, 1, 127, 128, MIB - 1, MIB, MIB + 1, 2 * MIB, 3 * MIB + 7];
    const files = Object.fromEntries(sizes.map((size) => [`deep/er/${size}.bin`, noise(size, `${size}`)]));
    expect(await cidOf(files)).to.equal((await importFiles(files, PROFILE_2025)).cid);
  });

  it("equals the importer's for a file of two levels", async () => {
    const folder = makeFolder({ "big.bin": "" });
    truncateSync(join(folder, "big.bin"), 1024 * MIB + 1);
    const content = [...Array(1024).fill(Buffer.alloc(MIB)), Buffer.alloc(1)];
    const expected = await importFiles([{ path: "big.bin", content }], PROFILE_2025, {
      ...memoryStore(),
      put: async () => {},
    });
    expect((await packFolder({ folder })).cid).to.equal(expected.cid);
  });

  it("is flat at a block of 262,144 bytes and sharded at one byte more, as the importer's is", async () => {
    const flat = await packFiles(filled(206));
    expect(flat.store.blocks.get(flat.cid)).to.have.length(262_144);
    expect(flat.cid).to.equal((await importFiles(filled(206), PROFILE_2025)).cid);

    const sharded = await packFiles(filled(207));
    expect(sharded.store.blocks.size).to.be.above(200);
    expect(sharded.cid).to.equal((await importFiles(filled(207), PROFILE_2025)).cid);
  });

  it("equals ipfs-car's for a real site", async () => {
    const folder = "node_modules/swagger-ui-dist";
    expect((await packFolder({ folder })).cid).to.equal(ipfsCar(folder));
  });

  it("equals ipfs-car's for odd names, which sort as bytes", async () => {
    const names = ["a b", "B", "é", "～", "😀", "100%", "a?b#c", 'q"uote', "line\nbreak", "__proto__/x"];
    const folder = makeFolder(Object.fromEntries(names.map((name) => [name, name])));
    expect((await packFolder({ folder })).cid).to.equal(ipfsCar(folder));
  });

  it("keeps a backslash as part of a name", async () => {
    const { cid, store } = await packFiles({ "dir\\/a\\b": "x" });
    const dagPb = await import("@ipld/dag-pb");
    const [link] = dagPb.decode(store.blocks.get(cid)!).Links;
    expect(link.Name).to.equal("dir\\");
    expect(link.Hash.toString()).to.equal((await importFiles({ "a\\b": "x" }, PROFILE_2025)).cid);
  });

  it("hashes a name that is not UTF-8 as the bytes that it is", async function () {
    if (process.platform !== "linux") this.skip();
    const folder = tempDir();
    mkdirSync(bytePath(folder, "caf\xe9"));
    writeFileSync(bytePath(folder, "caf\xe9/\xff"), "x");
    const source = memoryStore();
    const { cid } = await packFolder({ folder, store: source });

    expect(Buffer.from(source.blocks.get(cid)!).includes(Buffer.from("\x12\x04caf\xe9", "latin1"))).to.be.true;
    expect((await listDirectory({ source, cid })).map(({ name }) => name)).to.deep.equal(["caf\udce9"]);
    const entry = await resolvePath({ source, root: cid, path: ["caf\udce9", Buffer.of(0xff)] });
    expect(`${Buffer.from(await readFile({ source, cid: entry!.cid }))}`).to.equal("x");
  });
});

describe("packFolder", () => {
  it("writes a CAR of the importer's blocks, each once, that the stock reader takes", async () => {
    const files = { ...HELLO, "copy.html": "hello\n", "a/big.bin": noise(5 * MIB + 3), "a/b.bin": noise(900_000, "b") };
    const [car, store] = [join(tempDir(), "site.car"), memoryStore()];
    const result = await packFolder({ folder: makeFolder(files), car, store });

    const expected = await importFiles(files, PROFILE_2025);
    const { root, blocks } = await readCarBytes(readFileSync(car));
    expect(root).to.equal(expected.cid);
    expect(blocks.map(([cid]) => cid)).to.have.members([...expected.store.blocks.keys()]);
    for (const [cid, bytes] of blocks) {
      expect(Buffer.compare(bytes, expected.store.blocks.get(cid)!)).to.equal(0);
      expect(Buffer.compare(bytes, store.blocks.get(cid)!)).to.equal(0);
    }
    expect(result).to.deep.equal({ cid: root, files: 4, bytes: 5 * MIB + 900_015, blocks: 11, warnings: [] });
  });

  it("reports progress that ends at the totals", async () => {
    const seen: any[] = [];
    await packFolder({ folder: makeFolder({ ...HELLO, big: noise(3 * MIB) }), onProgress: (step) => seen.push(step) });
    expect(seen.length).to.be.above(2);
    expect(seen.at(-1)).to.deep.equal({ files: 2, totalFiles: 2, bytes: 3 * MIB + 6, totalBytes: 3 * MIB + 6 });
  });
});
