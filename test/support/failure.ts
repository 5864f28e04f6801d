import { expect } from "chai";
import { SitemintError } from "../../src/core/errors";

/** Asserts that the work fails with a `SitemintError` of this code, and gives the error. */
export async function failure(work: Promise<unknown> | (() => unknown), code: string): Promise<SitemintError> {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    expect(error.code, error.message).to.equal(code);
    return error;
  }
  return expect.fail(`Expected ${code}, but nothing failed`);
}
