import { expect } from "chai";
import { toBeHex } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";

// The zero address is never added, but is removed and asked about.
const PROBES = [0, 1, 2, 3, 4].map((n) => toBeHex(n, 20));

const operation = fc
  .record({ add: fc.boolean(), member: fc.constantFrom(...PROBES) })
  .filter(({ add, member }) => !add || member !== PROBES[0]);

describe("MemberSet", () => {
  it("behaves as a plain Set through any additions and removals", async () => {
    const harness = await ethers.deployContract("MemberSetHarness");
    const property = fc.asyncProperty(fc.array(operation, { maxLength: 24, size: "max" }), async (operations) => {
      const [adds, members] = [operations.map(({ add }) => add), operations.map(({ member }) => member)];
      const steps = await harness.replay.staticCall(adds, members, PROBES);

      const plain = new Set<string>();
      for (const [i, { add, member }] of operations.entries()) {
        const changed = add ? plain.size < plain.add(member).size : plain.delete(member);
        expect({ ...steps[i].toObject(), values: [...steps[i][1]].sort() }).to.deep.equal({
          changed,
          values: [...plain].sort(),
          contains: PROBES.map((probe) => plain.has(probe)),
        });
      }
    });
    await fc.assert(property, { seed: 721, numRuns: 25 });
  });
});
