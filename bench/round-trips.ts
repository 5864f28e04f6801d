// Counts the round trips that the command makes to a node, and weighs core in a browser. It fails over a budget.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { Contract, id, JsonRpcProvider, Wallet } from "ethers";
import { startLocalChain } from "../scripts/start/local-chain";
import { abis, connect, findSite } from "../src/core";
import { sleep } from "../src/core/retry";
import { printTable } from "./table";

const DIST = join(__dirname, "../dist");
const DELAY_MS = 60;
const SITE = "docs.sites.eth";
const BUDGETS = { publish: 10, rollback: 9, status: 4 };
const BUILDS = 1000;
const BUNDLE_BUDGET = 200_000;

/** A round trip is a request that starts while no other is under way. */
async function startCountingProxy(node: string): Promise<{ url: string; take(): number }> {
  let [underWay, trips] = [0, 0];
  const server = createServer(async (request, response) => {
    if (underWay++ === 0) trips++;
    const [body] = await Promise.all([text(request), sleep(DELAY_MS)]);
    const reply = await (await fetch(node, { method: "POST", body })).text();
    underWay--;
    response.end(reply);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const take = (): number => ([trips, (trips = 0)] as const)[0];
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, take };
}

async function addBuilds(rpcUrl: string, privateKey: string): Promise<void> {
  const { address } = await findSite({ chain: await connect({ rpcUrl }), site: SITE });
  const provider = new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1 });
  const site = new Contract(address, abis.Site, new Wallet(privateKey, provider));
  const publish = (): string =>
    site.interface.encodeFunctionData("publish", [`0xe30101701220${id(`${Math.random()}`).slice(2)}`, "0x"]);
  for (let added = 0; added < BUILDS; added += 100) {
    await site.getFunction("multicall")(Array.from({ length: 100 }, publish), { gasLimit: 12_000_000 });
  }
}

function statusBundleBytes(): number {
  const contents = `
    import { connect, findSite, getStatus } from "./browser/index.js";
    connect({ rpcUrl: "" }).then((chain) => findSite({ chain, site: "" })).then((site) => getStatus({ site }));`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: DIST },
    bundle: true,
    minify: true,
    write: false,
  });
  return gzipSync(outputFiles[0]?.contents ?? "").length;
}

async function main(scratch: string): Promise<boolean> {
  const { rpcUrl, privateKey } = await startLocalChain(() => console.log("Compiling the contracts"));
  const proxy = await startCountingProxy(rpcUrl);
  const env = {
    SITEMINT_RPC_URL: proxy.url,
    SITEMINT_SITE: SITE,
    SITEMINT_PRIVATE_KEY: privateKey,
    SITEMINT_STORE: join(scratch, ".store"),
  };
  async function trips(...args: string[]): Promise<number> {
    writeFileSync(join(scratch, "index.html"), `<p>${Math.random()}`);
    await promisify(execFile)(process.execPath, [join(DIST, "cli.js"), ...args], { cwd: scratch, env });
    return proxy.take();
  }
  const measure = async (): Promise<typeof BUDGETS> => ({
    publish: await trips("publish", "."),
    rollback: await trips("rollback"),
    status: await trips("status"),
  });

  await trips("mint", SITE, ".");
  const few = await measure();
  await addBuilds(rpcUrl, privateKey);
  const many = await measure();
  const commands = Object.keys(BUDGETS) as (keyof typeof BUDGETS)[];
  printTable(
    ["Round trips", "With two builds", "With 1,000", "Budget"],
    commands.map((command) => [`\`${command}\``, few[command], many[command], BUDGETS[command]]),
  );
  const bytes = statusBundleBytes();
  console.log(
    `\nCore for a status read, minified and gzipped: ${Math.round(bytes / 1000)} kB of ${BUNDLE_BUDGET / 1000}.`,
  );
  return bytes <= BUNDLE_BUDGET && commands.every((name) => Math.max(few[name], many[name]) <= BUDGETS[name]);
}

const scratch = mkdtempSync(join(tmpdir(), "sitemint-trips-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
void main(scratch).then((withinBudget) => process.exit(withinBudget ? 0 : 1));
