import { join } from "node:path";
import { expect } from "chai";
import { librarySurface } from "../../scripts/release/library-surface";
import { breakingChanges, codeSurface, contractSurface } from "../../scripts/release/surface";
import { REMEDIES } from "../../src/core/codes";
import { makeFolder } from "../support/folders";
import { ROOT } from "../support/hardhat-process";

describe("The check for breaking changes", () => {
  const library = (source: string) => librarySurface(join(makeFolder({ "index.ts": source }), "index.ts"));
  const contract = (...abi: string[]) => contractSurface({ Site: { abi } });
  let frozen: ReturnType<typeof library>;

  before(() => {
    frozen = library(`
      export async function send(options: { to: string; mode?: "a" | "b" }): Promise<{ hash: string; block: number }> {}
      export function gone(): void {}`);
  });

  it("names a removed export, a narrowed option, a changed result and a newly required option", () => {
    const next = library(`
      export async function send(options: { to: string; mode?: "a"; fee: number }): Promise<{ hash: string; block: bigint }> {}`);
    expect(breakingChanges(frozen, next)).to.have.members([
      "removed or changed: gone",
      "removed or changed: gone(): void",
      'removed or changed: send(0).mode: "b"',
      "removed or changed: await send().block: number",
      "now required: send (0).fee",
    ]);
  });

  it("allows new exports, options and results, and an option that is no longer required", () => {
    const next = library(`
      export async function send(options: { to?: string; mode?: "a" | "b" | "c"; fee?: number }):
        Promise<{ hash: string; block: number; cost: bigint }> {}
      export function gone(): void {}
      export function fresh(required: string): void {}`);
    expect(breakingChanges(frozen, next)).to.eql([]);
  });

  it("allows a type a new name beside its old one, and more fields as a result but not as an option", () => {
    const sending = (types: string, option: string, result: string) =>
      library(`${types} export function send(options: { via: ${option} }): ${result} {}`);
    const before = sending("export type Old = { a: 1 };", "Old", "Old");
    expect(breakingChanges(before, sending("export type New = { a: 1 }; export type Old = New;", "New", "New"))).to.eql([]);
    expect(breakingChanges(before, sending("export type Old = { a: 1 }; type More = Old & { b: 1 };", "More", "More"))).to.eql(["removed or changed: send(0).via: Old"]);
  });

  it("allows a record more keys as a result, but not as an argument, and never fewer", () => {
    const having = (keys: string) => {
      const offers = ["await roles()", "grant(0).roles"].map((path) => `${path}: Record<${keys}, string[]>`);
      return { offers, demands: {} };
    };
    expect(breakingChanges(having('"a" | "b"'), having('"c" | "b" | "a"'))).to.eql([
      'removed or changed: grant(0).roles: Record<"a" | "b", string[]>',
    ]);
    expect(breakingChanges(having('"a" | "b"'), having('"a" | "c"'))).to.have.lengthOf(2);
  });

  it("finds the codes that are raised, and none that is only compared with", () => {
    const source = `
      function fail(message: string, code: string): never { throw Object.assign(new Error(message), { code }); }
      export function run(known: boolean, last: { code: string }) {
        if (last.code === "CacheFull") fail("Stopped", known ? "NoIndex" : "NoFiles");
        return { code: "NoCommit", message: "Careful" };
      }`;
    expect(codeSurface([makeFolder({ "run.ts": source })]).offers).to.eql(["NoCommit", "NoFiles", "NoIndex"]);
  });

  it("finds a use for every code in the catalogue", () => {
    const { offers } = codeSurface([join(ROOT, "src"), join(ROOT, "hardhat")]);
    expect(Object.keys(REMEDIES).filter((code) => !offers.includes(code))).to.eql([]);
  });

  it("names an event whose topics changed, and allows a new function", () => {
    const next = contract("event Set(uint256 version)", "function more()");
    expect(breakingChanges(contract("event Set(uint256 indexed version)"), next)).to.eql([
      "removed or changed: Site: event Set(uint256 indexed version)",
    ]);
  });
});
