import { expect } from "chai";
import { HotBlocks } from "../../../../src/services/gateway/hot-blocks";
import { Lru } from "../../../../src/services/gateway/lru";
import { Turns } from "../../../../src/services/gateway/waiting";
import { failure } from "../../../support/failure";

describe("gateway: bounds", () => {
  it("drops what has not been used lately to stay within a weight", () => {
    const dropped: string[] = [];
    const lru = new Lru<string>(10, (value) => dropped.push(value));
    for (const key of ["a", "b", "c"]) lru.set(key, key, 3);
    lru.get("a");
    lru.set("d", "d", 7);
    expect(dropped).to.deep.equal(["b", "c"]);
    expect([lru.get("a"), lru.get("b"), lru.get("d")]).to.deep.equal(["a", undefined, "d"]);
  });

  it("reads a block once for all who want it, and keeps at most 64 MiB of them", async () => {
    const block = new Uint8Array(2 ** 20);
    let reads = 0;
    const blocks = new HotBlocks({ get: async () => (reads++, block) });
    await Promise.all([blocks.get("0"), blocks.get("0")]);
    await blocks.get("0");
    expect(reads).to.equal(1);
    for (let index = 1; index <= 64; index++) await blocks.get(`${index}`);
    const kept = [...Array(65).keys()].filter((index) => blocks.peek(`${index}`));
    // Each takes a little more than its bytes.
    expect(kept).to.have.lengthOf(63).and.to.include.members([0, 64]);
  });

  it("queues only so many jobs, and runs them all in order", async () => {
    const turns = new Turns(2);
    const started: number[] = [];
    const jobs = Array.from({ length: 258 }, (_, index) => turns.take(async () => started.push(index)));
    expect(started).to.deep.equal([0, 1]);
    await failure(
      turns.take(async () => undefined),
      "GatewayBusy",
    );
    await Promise.all(jobs);
    expect(started).to.deep.equal([...jobs.keys()]);
  });
});
