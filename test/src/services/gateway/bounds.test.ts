import { expect } from "chai";
import { Files } from "../../../../src/core/gateway/files";
import { JobQueue } from "../../../../src/core/gateway/tasks";
import { failure } from "../../../support/failure";

describe("gateway: bounds", () => {
  it("reads a block once for all who want it, and keeps at most 64 MiB of them", async () => {
    const block = new Uint8Array(2 ** 20);
    let reads = 0;
    const blocks = new Files({ get: async () => (reads++, block) });
    await Promise.all([blocks.get("0"), blocks.get("0")]);
    await blocks.get("0");
    expect(reads).to.equal(1);
    for (let index = 1; index <= 64; index++) await blocks.get(`${index}`);
    // Each takes a little more than its bytes, so 63 fit.
    await blocks.get("2");
    expect(reads).to.equal(65);
    await blocks.get("1");
    expect(reads).to.equal(66);
  });

  it("answers a slow read though its place in memory was taken meanwhile", async () => {
    let finish!: (bytes: Uint8Array) => void;
    const slow = new Promise<Uint8Array>((resolve) => (finish = resolve));
    const blocks = new Files({ get: async (cid) => (cid === "slow" ? slow : new Uint8Array(2 ** 25)) });
    const read = blocks.get("slow");
    for (const cid of ["a", "b", "c"]) await blocks.get(cid);
    finish(Uint8Array.of(7));
    expect(await read).to.deep.equal(Uint8Array.of(7));
  });

  it("queues only so many jobs, and runs them all in order", async () => {
    const queue = new JobQueue(2);
    const started: number[] = [];
    const jobs = Array.from({ length: 258 }, (_, index) => queue.run(async () => started.push(index)));
    expect(started).to.deep.equal([0, 1]);
    await failure(
      queue.run(async () => undefined),
      "GatewayBusy",
    );
    await Promise.all(jobs);
    expect(started).to.deep.equal([...jobs.keys()]);
  });
});
