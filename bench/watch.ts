// Measures the built command's watcher: its cost with 1 site and with 1,000, and its relay under load. It fails over a budget.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { Agent, createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { Contract, id, JsonRpcProvider, Wallet } from "ethers";
import { startLocalChain } from "../scripts/start/local-chain";
import { abis, connect, findSite, rollback, type Site } from "../src";
import { signRequest } from "../src/core/execute/request";
import { sleep } from "../src/core/retry";
import { listen } from "../src/services/gateway/listen";
import { printTable } from "./table";

const SITES = 1000;
const BLOCKS = 10_000;
const QUIET_BLOCKS = 20;
const BUDGETS = { requests: 3, megabytes: 200, growth: 1.25 };
const FLOOD_MS = 5000;
const MINTS_AT_ONCE = 25;
const HASH = `0xe30101701220${id("build").slice(2)}`;

interface Running {
  url: string;
  relayUrl: string;
  child: ChildProcess;
}

/** Mines a block just before each question about the newest, as on a chain whose blocks come as often as the polls. */
async function startMiningProxy(node: string): Promise<{ url: string; calls: number; toMine: number }> {
  const ask = async (body: string): Promise<string> => (await fetch(node, { method: "POST", body })).text();
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => "[]");
    if (proxy.toMine > 0 && body.includes('"eth_getBlockByNumber","params":["latest"')) {
      proxy.toMine--;
      await ask('{"jsonrpc":"2.0","id":1,"method":"evm_mine"}');
    }
    proxy.calls += [JSON.parse(body)].flat().length;
    response.end(await ask(body));
  });
  const proxy = { url: `http://127.0.0.1:${await listen(server, "", 0)}`, calls: 0, toMine: 0 };
  return proxy;
}

async function main(scratch: string): Promise<boolean> {
  const {
    rpcUrl,
    router: routerAddress,
    privateKey,
  } = await startLocalChain(() => console.log("Compiling the contracts"));
  const admin = new Wallet(privateKey, new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1 }));
  const router = new Contract(routerAddress, abis.SiteRouter, admin);
  const proxy = await startMiningProxy(rpcUrl);
  let [minted, started] = [0, 0];

  async function mint(count: number): Promise<void> {
    const call = (): string =>
      router.interface.encodeFunctionData("mint", [admin.address, `site${++minted}`, Array(5).fill(""), HASH, "0x"]);
    while (minted < count) {
      const calls = Array.from({ length: Math.min(MINTS_AT_ONCE, count - minted) }, call);
      await router.getFunction("multicall")(calls, { gasLimit: 16_000_000 });
    }
  }

  async function start(...flags: string[]): Promise<Running> {
    const args = [join(__dirname, "../dist/cli.js"), "watch", "--json", "--port", "0", "--state", `${++started}.json`];
    const env = { SITEMINT_RPC_URL: proxy.url, SITEMINT_PRIVATE_KEY: privateKey, SITEMINT_STORE: scratch };
    const child = spawn(process.execPath, [...args, ...flags], {
      cwd: scratch,
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    process.once("exit", () => child.kill());
    const running: Running = { ...JSON.parse((await once(createInterface(child.stdout), "line"))[0]), child };
    while (!(await fetch(`${running.url}/healthz`)).ok) await sleep(100);
    return running;
  }

  async function mine(blocks: number): Promise<void> {
    proxy.toMine = blocks;
    while (proxy.toMine > 0) await sleep(20);
  }

  async function requestsPerBlock(): Promise<number> {
    const { child } = await start("--parent", "sites.eth");
    await mine(5);
    await sleep(500);
    proxy.calls = 0;
    await mine(QUIET_BLOCKS);
    await sleep(500);
    child.kill();
    return proxy.calls / QUIET_BLOCKS;
  }

  await mint(1);
  const few = await requestsPerBlock();
  await mint(SITES);
  const many = await requestsPerBlock();
  printTable(
    ["Requests for a quiet block", "1 site", "1,000 sites", "Budget"],
    [["`watch --parent`", few, many, BUDGETS.requests]],
  );

  const memory = await memoryOverBlocks(proxy.url, scratch, mine);
  printTable(
    [
      "Resident memory with 1,000 sites",
      ...memory.map((_, index) => `${((index + 1) * BLOCKS) / memory.length} blocks`),
      "Budget",
    ],
    [["MB", ...memory, BUDGETS.megabytes]],
  );

  const relaying = await start("--site", "site1.sites.eth", "--relay-port", "0");
  const site = await findSite({ chain: await connect({ rpcUrl }), site: "site1.sites.eth" });
  const fields = { chainId: 31337, forwarder: routerAddress, from: admin.address, to: site.address, data: "0x" };
  const signed = await signRequest(admin, { ...fields, gas: 100_000, nonce: 99, deadline: 2 ** 40 });
  const strangers = JSON.stringify({ to: site.address, from: site.address, nonce: 0, data: "0".repeat(2000) });
  const floods: [name: string, connections: number, bodies: string[]][] = [
    ["Junk and strangers' requests", 64, ["{", strangers]],
    ["Forgeries in the owner's name", 1000, [JSON.stringify({ ...signed, gas: 1 })]],
  ];
  const rows = [];
  for (const [name, connections, bodies] of floods) {
    await new Contract(site.address, abis.Site, admin).getFunction("publish")(`${HASH.slice(0, -2)}00`, "0x");
    await sleep(2000);
    proxy.calls = 0;
    const { perSecond, slowMs, rollbackMs } = await flood(relaying.relayUrl, { connections, bodies }, site, admin);
    rows.push([name, connections, perSecond, slowMs, proxy.calls, rollbackMs, megabytes(relaying.child)]);
  }
  const columns = [
    "Refusals a second",
    "99th percentile, ms",
    "Requests to the node",
    "A rollback meanwhile, ms",
    "MB",
  ];
  printTable(["The relay under a flood", "Connections", ...columns], rows);
  const [first = 0, last = 0] = [memory[1], memory.at(-1)];
  return (
    Math.max(few, many) <= BUDGETS.requests &&
    Math.max(...memory) <= BUDGETS.megabytes &&
    last <= first * BUDGETS.growth
  );
}

/** The command polls no faster than once a second, so this runs the built library in a process of its own. */
async function memoryOverBlocks(
  rpcUrl: string,
  scratch: string,
  mine: (blocks: number) => Promise<void>,
): Promise<number[]> {
  const script = `
    const { connect, openStore, watch } = require(${JSON.stringify(join(__dirname, "../dist"))});
    Promise.all([connect({ rpcUrl: "${rpcUrl}" }), openStore({ directory: "." })]).then(([chain, store]) =>
      watch({ chain, storage: { store }, parent: "sites.eth", pollMs: 1, checkMs: 2000 }));`;
  const child = spawn(process.execPath, ["-e", script], { cwd: scratch, stdio: "inherit" });
  process.once("exit", () => child.kill());
  const samples: number[] = [];
  while (samples.length < 4) {
    await mine(BLOCKS / 4);
    samples.push(megabytes(child));
  }
  child.kill();
  return samples;
}

/** Its resident memory, as Linux counts it. */
function megabytes({ pid }: ChildProcess): number {
  return Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1000);
}

/** Posts the bodies as fast as they are answered, while the owner rolls back through the relay. */
async function flood(
  url: string,
  { connections, bodies }: { connections: number; bodies: string[] },
  site: Site,
  signer: Wallet,
): Promise<{ perSecond: number; slowMs: number; rollbackMs: number }> {
  const agent = new Agent({ keepAlive: true });
  const [times, since] = [[] as number[], performance.now()];
  let endedAt = since;
  async function client(body: string | undefined): Promise<void> {
    while (performance.now() - since < FLOOD_MS) {
      const sentAt = performance.now();
      const [response] = await once(request(`${url}/relay`, { method: "POST", agent }).end(body), "response");
      await text(response);
      if (response.statusCode < 400 || response.statusCode >= 500) throw new Error(`Junk got ${response.statusCode}.`);
      times.push((endedAt = performance.now()) - sentAt);
    }
  }
  const clients = Array.from({ length: connections }, (_, index) => client(bodies[index % bodies.length]));
  await sleep(1000);
  const before = performance.now();
  await rollback({ site, via: { mode: "relay", signer, url }, version: 1 });
  const rollbackMs = Math.round(performance.now() - before);
  await Promise.all(clients);
  agent.destroy();
  const slowMs = Math.round(times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)] ?? 0);
  return { perSecond: Math.round((times.length * 1000) / (endedAt - since)), slowMs, rollbackMs };
}

const scratch = mkdtempSync(join(tmpdir(), "sitemint-watch-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
void main(scratch).then((withinBudget) => process.exit(withinBudget ? 0 : 1));
