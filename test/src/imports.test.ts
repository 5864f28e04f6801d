import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { ROOT } from "../support/hardhat-process";

function importsOf(file: string): string[] {
  return ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .flatMap(({ fileName }) => [".ts", ".tsx", "/index.ts"].map((ending) => join(dirname(file), fileName + ending)))
    .filter((path) => existsSync(path));
}

describe("the source", () => {
  it("has no import circle, not even of types", () => {
    const done = new Set<string>();
    const circles: string[] = [];
    function visit(file: string, trail: string[]) {
      if (trail.includes(file))
        circles.push(
          trail
            .slice(trail.indexOf(file))
            .map((path) => relative(ROOT, path))
            .join(" > "),
        );
      else if (!done.has(file)) importsOf(file).forEach((next) => visit(next, [...trail, file]));
      done.add(file);
    }
    for (const folder of ["src", "hardhat", "tasks", "console/src"]) {
      const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
      for (const name of names.filter((each) => /\.tsx?$/.test(each))) visit(join(ROOT, folder, name), []);
    }
    expect(done.size).to.be.above(200);
    expect(circles).to.deep.equal([]);
  });
});
