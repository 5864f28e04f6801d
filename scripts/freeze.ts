// Freezes the version in package.json under releases/. The tests then hold every later change to it.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import hre from "hardhat";
import { version } from "../package.json";
import { currentRelease, frozenVersions, RELEASES } from "./release/release";
import { writeSamples } from "./release/samples";

async function main(): Promise<void> {
  if (frozenVersions().includes(version)) {
    console.error(
      `Version ${version} is already frozen, and a release never changes. Raise the version in package.json.`,
    );
    process.exitCode = 1;
    return;
  }

  await hre.run("compile", { quiet: true });
  const release = await currentRelease(hre);
  const directory = join(RELEASES, version);
  mkdirSync(directory, { recursive: true });
  for (const [part, content] of Object.entries(release)) {
    writeFileSync(join(directory, `${part}.json`), `${JSON.stringify(content, null, 2)}\n`);
  }
  await writeSamples(directory);
  console.log(`Froze releases/${version}. Commit it with the release.`);
}

void main();
