// Measures gas and contract sizes, and writes them to bench/snapshot.json and docs/performance.md. With `--check` it
// fails if either is stale. It fails either way if a budget is missed or a cost grows with use.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { dataLength } from "ethers";
import hre from "hardhat";
import { ALL_CONTRACTS, sourceNameOf } from "../hardhat/deployment/catalog";
import { updateCommittedFile } from "../scripts/committed-file";
import { measureOperations } from "./gas/operations";
import { problemsOf, type Snapshot, tablesOf } from "./gas/report";
import { measureScaling } from "./gas/scaling";
import { aside, deployWorkload } from "./gas/workload";

const PAGE = join(__dirname, "..", "docs", "performance.md");

async function main(): Promise<void> {
  await hre.run("compile", { quiet: true });
  const workload = await deployWorkload();
  const sizeOf = (name: string): number => dataLength(hre.artifacts.readArtifactSync(name).deployedBytecode);
  const snapshot: Snapshot = {
    ...(await aside(() => measureOperations(workload))),
    scaling: await measureScaling(workload),
    sizes: Object.fromEntries(ALL_CONTRACTS.map(sourceNameOf).map((name) => [name, sizeOf(name)])),
  };

  const tables = tablesOf(snapshot);
  const page = readFileSync(PAGE, "utf8").replace(
    /(<!-- (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n\n${tables[name]}\n\n${end}`,
  );
  await updateCommittedFile(join(__dirname, "snapshot.json"), JSON.stringify(snapshot, null, 2), "npm run bench");
  await updateCommittedFile(PAGE, page, "npm run bench");

  console.log(Object.values(tables).join("\n\n"));
  for (const problem of problemsOf(snapshot)) {
    console.error(problem);
    process.exitCode = 1;
  }
}

void main();
