import { expect } from "chai";
import { fuzz, TARGETS } from "./targets";

describe("a damaged input", () => {
  for (const name of Object.keys(TARGETS)) {
    it(`gives a result or a typed refusal: ${name}`, async () => {
      const { inputs, refused } = await fuzz(name, { seed: 1, runs: name === "review" ? 250 : 400 });
      expect(refused, "some inputs must get past the first checks").to.be.below(inputs);
    });
  }
});
