// Starts a node with the Amsterdam fork's prices, and runs the given tests on it. Given none, it runs the usual ones and
// the gas benchmark, which writes that fork's column in docs/performance.md, or with `--check` fails if it is stale.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const USUAL_TESTS = [
  "test/deploy/life.test.ts",
  "test/docs/tutorial.test.ts",
  "test/src/core/chain/races.test.ts",
  "test/contracts/promises.test.ts",
];

const args = process.argv.slice(2);
const files = args.filter((arg) => arg !== "--check");

function npm(words, options) {
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, ...words], {
    stdio: "inherit",
    ...options,
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(`${HERE}node_modules`)) npm(["ci", "--ignore-scripts"], { cwd: HERE });
const node = spawn(process.execPath, [`${HERE}node.mjs`], { stdio: ["pipe", "pipe", "inherit"] });
const [url] = await Promise.race([once(createInterface(node.stdout), "line"), once(node, "exit").then(() => [])]);
if (!url) throw new Error("The node did not start. Hardhat 3 needs Node 22.13 or later.");

const env = { ...process.env, HARDHAT_NETWORK: "amsterdam", AMSTERDAM_RPC_URL: url };
if (files.length === 0) npm(["run", "bench", "--", ...args], { env });
npm(["exec", "--", "hardhat", "test", ...(files.length > 0 ? files : USUAL_TESTS)], { env });
node.stdin.end();
