import { buffer } from "node:stream/consumers";
import { expect } from "chai";
import fc from "fast-check";
import { Car, listBlocks } from "../../../../src/core/storage/upload";
import { noise } from "../../../support/dags";
import { type Files, filled, packFiles } from "../../../support/folders";
import { blocksBelow, writeCarBytes } from "../../../support/ipld";

describe("what is uploaded", () => {
  it("is the stock writer's CAR, parents first and each block once, in any range", async () => {
    const { cid: root, store: source } = await packFiles({ a: "same", "b/c": "same", "b/d": noise(300), "e/": "" });
    const expected = await writeCarBytes(root, await blocksBelow(source.blocks, root), source.blocks);
    const car = await Car.of({ source, root });
    expect([car.length, await buffer(car.read())]).to.deep.equal([expected.length, expected]);
    const position = fc.nat(car.length);
    const holds = async (start: number, end: number) =>
      start > end || expected.subarray(start, end).equals(await buffer(car.read(start, end)));
    await fc.assert(fc.asyncProperty(position, position, holds), { seed: 1 });
  });

  it("is, beside an earlier build, the blocks that that lacks: in a long file and a sharded folder too", async () => {
    const long = noise(2 ** 21 + 9);
    const changes: [Files, Files][] = [
      [
        { "a/b": "1", "a/c": "2", d: "3" },
        { "a/b": "4", "a/renamed": "2", d: "3" },
      ],
      [{ long }, { long: Buffer.concat([long, Buffer.from("more")]) }],
      [filled(207), { ...filled(207), added: "new" }],
    ];
    for (const files of changes) {
      const [before, after] = [await packFiles(files[0]), await packFiles(files[1])];
      const listed = await listBlocks(after.store, after.cid, { source: before.store, root: before.cid });
      expect(listed).to.have.members([...after.store.blocks.keys()].filter((cid) => !before.store.blocks.has(cid)));
    }
  });
});
