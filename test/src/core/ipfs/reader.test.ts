import { buffer } from "node:stream/consumers";
import { expect } from "chai";
import { listDirectory, readFile, resolvePath, statEntry, streamFile } from "../../../../src/core/ipfs/reader";
import { verifyBuild } from "../../../../src/core/ipfs/verify";
import { dagBuilder, type DagBuilder, folderBomb, importFiles, KUBO_DEFAULTS, noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { packFiles } from "../../../support/folders";

describe("reading a build", () => {
  const big = noise(700_000);
  const files = { "index.html": "home", "docs/a b.txt": "text", "docs/big.bin": big, "empty/": "", zero: "" };

  it("reads what Kubo makes by default: version 0, with dag-pb leaves", async () => {
    const { cid: root, store: source } = await importFiles(files, KUBO_DEFAULTS);
    expect((await listDirectory({ source, cid: root })).map(({ name }) => name)).to.deep.equal([
      "docs",
      "empty",
      "index.html",
      "zero",
    ]);
    const entry = (await resolvePath({ source, root, path: "/docs//big.bin" }))!;
    expect(entry).to.include({ type: "file", size: 700_000 });
    expect(big.equals(await readFile({ source, cid: entry.cid }))).to.be.true;
    const summary = {
      cid: root,
      type: "directory",
      files: 4,
      bytes: 700_008,
      blocks: source.blocks.size,
      hasIndex: true,
    };
    expect(await verifyBuild({ source, root })).to.deep.equal(summary);
  });

  it("finds nothing at a missing name, below a file, or through dots", async () => {
    const { cid: root, store: source } = await packFiles(files);
    for (const path of ["nope", "INDEX.html", "index.html/x", "docs/../index.html", "./index.html", ["docs/a b.txt"]]) {
      expect(await resolvePath({ source, root, path }), `${path}`).to.be.undefined;
    }
    expect(await resolvePath({ source, root, path: "" })).to.deep.equal({ type: "directory", cid: root, size: 0 });
    await failure(readFile({ source, cid: root }), "NotAFile");
  });

  it("streams any range of a deep file, and loads only the blocks that hold it", async () => {
    const [{ fixedSize }, { balanced }] = [
      await import("ipfs-unixfs-importer/chunker"),
      await import("ipfs-unixfs-importer/layout"),
    ];
    const content = noise(1000);
    const options = { chunker: fixedSize({ chunkSize: 10 }), layout: balanced({ maxChildrenPerNode: 5 }) };
    const { cid: root, store } = await importFiles({ f: content }, options);
    const { cid } = (await resolvePath({ source: store, root, path: "f" }))!;
    let loads = 0;
    const source = { get: (cid: string) => (loads++, store.get(cid)) };

    for (const [start, end] of [
      [0, 1000],
      [0, 0],
      [9, 11],
      [49, 251],
      [999, 5000],
      [1000, 1001],
      [7, 3],
    ]) {
      expect(await buffer(streamFile({ source, cid, start, end }))).to.deep.equal(content.subarray(start, end));
    }
    loads = 0;
    await buffer(streamFile({ source, cid, start: 500, end: 510 }));
    expect(loads).to.equal(4);
  });

  for (const shardFanoutBits of [4, 8, 10]) {
    it(`lists and finds every name in a folder sharded ${2 ** shardFanoutBits} ways`, async () => {
      const names = Array.from({ length: 300 }, (_, n) => `${n}é`.padEnd(n % 40, "x"));
      const sharding = { shardSplitThresholdBytes: 1, shardFanoutBits, shardSplitStrategy: "links-bytes" };
      const { cid: root, store: source } = await importFiles(
        Object.fromEntries(names.map((name) => [name, name])),
        sharding,
      );
      expect(source.blocks.size).to.be.above(names.length + 1);
      expect((await listDirectory({ source, cid: root })).map(({ name }) => name)).to.deep.equal(names.toSorted());
      for (const name of names) {
        const entry = await resolvePath({ source, root, path: name });
        expect(`${Buffer.from(await readFile({ source, cid: entry!.cid }))}`).to.equal(name);
        expect(await resolvePath({ source, root, path: `${name}!` })).to.be.undefined;
      }
    });
  }

  it("reads inline CIDs, and reports a symlink without following it", async () => {
    const dag = await dagBuilder();
    const link = dag.node({ type: "symlink", data: Buffer.from("../outside") });
    const [root, source] = [dag.folder({ link, tiny: dag.inline("hi") }), dag.store];
    expect(
      `${Buffer.from(await readFile({ source, cid: (await resolvePath({ source, root, path: "tiny" }))!.cid }))}`,
    ).to.equal("hi");
    expect(await statEntry({ source, cid: link })).to.include({ type: "symlink", target: "../outside" });
    expect(await resolvePath({ source, root, path: "link/x" })).to.be.undefined;
    expect(await verifyBuild({ source, root })).to.include({ files: 2, blocks: 2, hasIndex: false });
  });
});

describe("verifyBuild", () => {
  let dag: DagBuilder;
  beforeEach(async () => (dag = await dagBuilder()));
  const refusal = (root: string, code: string) => failure(verifyBuild({ source: dag.store, root }), code);

  it("names any block that is missing or corrupt", async () => {
    const { cid: root, store: source } = await packFiles({ "a/b": "b", c: noise(2 ** 20 + 1) });
    for (const [cid, bytes] of [...source.blocks]) {
      source.blocks.delete(cid);
      expect((await failure(verifyBuild({ source, root }), "BlockMissing")).message).to.include(cid);
      source.blocks.set(cid, Buffer.concat([bytes, Buffer.of(0)]));
      expect((await failure(verifyBuild({ source, root }), "CorruptBlock")).message).to.include(cid);
      source.blocks.set(cid, bytes);
    }
  });

  it("refuses names that could leave a folder, and a name given twice", async () => {
    for (const name of ["", ".", "..", "a/b", "/etc", "a\0"])
      await refusal(dag.folder({ [name]: dag.raw("x") }), "InvalidContent");
    const root = dag.node({ type: "directory" }, [
      ["a", dag.raw("shown")],
      ["a", dag.raw("served")],
    ]);
    await refusal(root, "InvalidContent");
    await failure(resolvePath({ source: dag.store, root, path: "a" }), "InvalidContent");
  });

  it("refuses a file whose parts are not what it states", async () => {
    const both = dag.node({ type: "file", data: Buffer.from("a"), blockSizes: [1n] }, [["", dag.raw("b")]]);
    for (const cid of [dag.file([[dag.raw("abc"), 2]]), dag.file([[dag.folder({}), 1]]), both]) {
      await refusal(cid, "InvalidContent");
      await failure(readFile({ source: dag.store, cid }), "InvalidContent");
    }
  });

  it("refuses a shard with an entry in the wrong slot, or with empty or endless shards below it", async () => {
    await refusal(dag.shard([["00index.html", dag.raw("x")]]), "InvalidContent");
    await refusal(dag.shard([["00", dag.shard([])]]), "InvalidContent");
    let chain = dag.shard([["00x", dag.raw("x")]]);
    for (let level = 0; level < 9; level++)
      chain = dag.shard([
        ["00", chain],
        ["01", chain],
      ]);
    await refusal(chain, "InvalidContent");
  });

  it("refuses what is not UnixFS, or not hashed with SHA-256", async () => {
    await refusal(dag.block(0x70, Buffer.from("not protobuf")), "InvalidContent");
    await refusal(dag.block(0x71, Buffer.of(0xa0)), "UnsupportedContent");
    await refusal("bafkr4ihkr4ld3m4gqkjf4reryxsy2s5tkbxprqkow6fin2iiyvreuzzab4", "UnsupportedContent");
  });

  it("refuses a few blocks that unfold past a limit, having read each once", async () => {
    let loads = 0;
    const source = { get: (cid: string) => (loads++, dag.store.get(cid)) };
    expect((await failure(verifyBuild({ source, root: folderBomb(dag) }), "LimitExceeded")).message).to.include(
      "500,000",
    );
    expect(loads).to.equal(13);

    const repeat = (cid: string, size: number) => dag.file(Array(1000).fill([cid, size]));
    const gigabyte = repeat(dag.raw(Buffer.alloc(2 ** 20)), 2 ** 20);
    await refusal(repeat(gigabyte, 1000 * 2 ** 20), "LimitExceeded");
    await refusal(dag.folder(Object.fromEntries(Array.from({ length: 17 }, (_, n) => [n, gigabyte]))), "LimitExceeded");
    await refusal(repeat(repeat(repeat(dag.raw(""), 0), 0), 0), "LimitExceeded");
  });

  it("refuses folders and files that nest too deep, paths that are too long and blocks that are too large", async () => {
    const nest = (levels: number, wrap: (cid: string) => string) =>
      Array.from({ length: levels }).reduce<string>(wrap, dag.raw("x"));
    expect(await verifyBuild({ source: dag.store, root: nest(129, (d) => dag.folder({ d })) })).to.include({
      files: 1,
    });
    await refusal(
      nest(130, (d) => dag.folder({ d })),
      "LimitExceeded",
    );
    await refusal(
      nest(200, (cid) => dag.file([[cid, 1]])),
      "LimitExceeded",
    );
    await refusal(
      nest(5, (cid) => dag.folder({ ["n".repeat(1000)]: cid })),
      "LimitExceeded",
    );
    await refusal(dag.raw(Buffer.alloc(2 ** 21 + 1)), "LimitExceeded");
  });
});
