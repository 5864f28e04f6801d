// Measures gas and contract sizes, and writes them to bench/snapshot.json and docs/performance.md. With `--check` it
// fails if either is stale. It fails either way if a budget is missed or a cost grows with use. On the
// network `amsterdam` it measures only that fork's column, and on any other it keeps that column as it is.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { dataLength } from "ethers";
import { ALL_CONTRACTS, sourceNameOf } from "../hardhat/deployment/catalog";
import { updateCommittedFile } from "../scripts/committed-file";
import { measureOperations } from "./gas/operations";
import { problemsOf, type Snapshot, tablesOf } from "./gas/report";
import { measureScaling } from "./gas/scaling";
import { deployWorkload, withSnapshot } from "./gas/workload";
import hre from "hardhat";

const SNAPSHOT = join(__dirname, "snapshot.json");
const PAGE = join(__dirname, "..", "docs", "performance.md");

async function main(): Promise<void> {
  await hre.run("compile", { quiet: true });
  const workload = await deployWorkload();
  const sizeOf = (name: string): number => dataLength(hre.artifacts.readArtifactSync(name).deployedBytecode);
  const gas = await withSnapshot(() => measureOperations(workload));
  const stored = JSON.parse(readFileSync(SNAPSHOT, "utf8")) as Snapshot;
  const snapshot: Snapshot =
    hre.network.name === "amsterdam"
      ? { ...stored, amsterdam: gas }
      : {
          gas,
          amsterdam: stored.amsterdam,
          scaling: await measureScaling(workload),
          sizes: Object.fromEntries(ALL_CONTRACTS.map(sourceNameOf).map((name) => [name, sizeOf(name)])),
        };

  const command = hre.network.name === "amsterdam" ? "npm run amsterdam" : "npm run bench";
  const tables = tablesOf(snapshot);
  const page = readFileSync(PAGE, "utf8").replace(
    /(<!-- (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n\n${tables[name]}\n\n${end}`,
  );
  await updateCommittedFile(SNAPSHOT, JSON.stringify(snapshot, null, 2), command);
  await updateCommittedFile(PAGE, page, command);

  console.log(Object.values(tables).join("\n\n"));
  for (const problem of problemsOf(snapshot)) {
    console.error(problem);
    process.exitCode = 1;
  }
}

void main();
