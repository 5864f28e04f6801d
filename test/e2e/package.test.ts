import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { Contract, EnsPlugin, id, JsonRpcProvider, namehash, Network, parseEther, toQuantity, Wallet } from "ethers";
import { artifacts } from "hardhat";
import { CID } from "multiformats/cid";
import solc from "solc";
import { startAnvil } from "../support/anvil";
import { importFiles, PROFILE_2025 } from "../support/dags";
import { tempDir } from "../support/folders";
import { ROOT, spawnHardhat } from "../support/hardhat-process";
import { eventually } from "../support/http";
import { installBothWays, runProgram, succeed } from "../support/installed";
import { brokenLinks } from "../support/markdown";
import { startKubo, type StorageServer } from "../support/storage-servers";

const ENS_REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";
const INJECTED = "https://cdn.example/drainer.js";
const SLOW_MS = 900_000;

/** What the stock importer makes of a flat folder. */
async function cidOf(folder: string): Promise<string> {
  const files = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  return (await importFiles(files, PROFILE_2025)).cid;
}

describe("the package", function () {
  this.timeout(SLOW_MS);
  let folders: Awaited<ReturnType<typeof installBothWays>>;
  let node: ReturnType<typeof spawnHardhat>;
  let kubo: StorageServer;
  let provider: JsonRpcProvider;
  let rpcUrl: string;
  let adminKey: string;
  const records = tempDir();

  before(async () => {
    kubo = await startKubo();
    node = spawnHardhat(["node", "--hostname", "127.0.0.1", "--port", "0"], { DEPLOYMENTS_DIR: records });
    folders = await installBothWays();
    const printed = (pattern: RegExp) => pattern.exec(node.output())?.[1] ?? expect.fail(node.output());
    adminKey = (await eventually(() => printed(/Private Key: (0x\w{64})/), SLOW_MS / 3)) as string;
    rpcUrl = printed(/server at (http:\/\/\S+)/);
    const network = new Network("local", 31337).attachPlugin(new EnsPlugin(ENS_REGISTRY, 31337));
    provider = new JsonRpcProvider(rpcUrl, network, { staticNetwork: network, cacheTimeout: -1 });
  });

  after(async () => {
    provider?.destroy();
    node.child.kill();
    await Promise.all([node, kubo.close(), folders?.ended]);
  });

  /** As a stock client sees it. */
  async function resolved(name: string): Promise<string | undefined> {
    const uri = await (await provider.getResolver(name))?.getContentHash();
    return uri ? CID.parse(uri.replace("ipfs://", "")).toV1().toString() : undefined;
  }

  async function registerName(label: string, owner: string): Promise<void> {
    const { address } = JSON.parse(readFileSync(join(records, "localhost", "PublicResolver.json"), "utf8"));
    const abi = ["function setSubnodeRecord(bytes32, bytes32, address, address, uint64)"];
    const registry: any = new Contract(ENS_REGISTRY, abi, await provider.getSigner(0));
    await registry.setSubnodeRecord(namehash("eth"), id(label), owner, address, 0);
  }

  async function liveWholeLife(way: "tarball" | "git"): Promise<void> {
    const home = await folders[way];
    const [site, ownName, dist] = [`${way}.sites.eth`, `own-${way}.eth`, join(home, "dist")];
    const account = (name: string) => new Wallet(id(`${way} ${name}`));
    const [owner, ci, guardian, buyer] = [account("owner"), account("ci"), account("guardian"), account("buyer")];
    for (const { address } of [owner, guardian]) {
      await provider.send("hardhat_setBalance", [address, toQuantity(parseEther("1"))]);
    }
    cpSync(join(ROOT, "node_modules", "swagger-ui-dist"), dist, { recursive: true });
    writeFileSync(
      join(home, ".env"),
      `SITEMINT_RPC_URL=${rpcUrl}\r\nSITEMINT_SITE=${site}\r\nSITEMINT_KUBO=${kubo.url}\r\n`,
    );

    // Each run has a new home folder and so an empty store: builds pass between people through Kubo alone.
    const call = (key: string, line: string): Parameters<typeof runProgram> => [
      join(home, "node_modules", ".bin", "sitemint"),
      [...line.split(" "), "--json"],
      home,
      { SITEMINT_PRIVATE_KEY: key },
    ];
    const as = async ({ privateKey }: { privateKey: string }, line: string) =>
      JSON.parse(await succeed(...call(privateKey, line)));
    const refusal = async ({ privateKey }: Wallet, line: string) => {
      const { code, stdout } = await runProgram(...call(privateKey, line));
      return [code, JSON.parse(stdout).error?.code];
    };
    const publishWithNoEther = async () => {
      await as(ci, "publish dist --sign-only request.json");
      return as(guardian, "relay request.json");
    };

    const first = await cidOf(dist);
    await as({ privateKey: adminKey }, `mint ${site} dist --to ${owner.address}`);
    expect(await resolved(site)).to.equal(first);
    await as(owner, "set --review-delay 2h");
    await as(owner, `role grant publisher ${ci.address}`);
    await as(owner, `role grant guardian ${guardian.address}`);

    const page = readFileSync(join(dist, "index.html"), "utf8");
    appendFileSync(join(dist, "index.html"), `<script src="${INJECTED}"></script>`);
    expect(await publishWithNoEther()).to.include({ version: 2, status: "pending" });
    const diff = await as(guardian, "diff");
    expect(diff.changed.map(({ path }) => path)).to.deep.equal(["index.html"]);
    expect(diff.outside).to.deep.equal([{ path: "index.html", url: INJECTED, via: "script" }]);
    await as(guardian, "revoke pending --yes");
    expect([await resolved(site), await resolved(`v2.${site}`)]).to.deep.equal([first, undefined]);

    writeFileSync(join(dist, "index.html"), page.replace("Swagger UI", "Lantern API"));
    const second = await cidOf(dist);
    expect(await publishWithNoEther()).to.include({ version: 3, status: "pending" });
    expect(await refusal(guardian, "promote v3")).to.deep.equal([3, "ReviewNotOver"]);
    await provider.send("evm_increaseTime", [7200]);
    await provider.send("evm_mine", []);
    await as(guardian, "promote v3");
    expect(await resolved(site)).to.equal(second);
    expect(await provider.getBalance(ci)).to.equal(0n);

    await registerName(`own-${way}`, owner.address);
    await as(owner, `name link ${ownName}`);
    expect(await resolved(ownName)).to.equal(second);
    await as(guardian, "rollback");
    expect([await resolved(site), await resolved(ownName)]).to.deep.equal([first, first]);

    await as(owner, `transfer ${buyer.address} --yes`);
    expect(await provider.resolveName(site)).to.equal(buyer.address);
    expect(await refusal(ci, "publish dist --sign-only request.json")).to.deep.equal([3, "MissingSiteRole"]);
    const { builds } = await as(buyer, "history");
    expect(builds.map(({ status, live }) => (live ? "live" : status))).to.deep.equal(["released", "revoked", "live"]);
  }

  it("installed from npm pack, takes a real site through its whole life", () => liveWholeLife("tarball"));

  it("has types for import and for require, and one copy of each class", async () => {
    const program = `
      import { Wallet } from "ethers";
      import { mint } from "sitemint";
      import { connect, findCollection, SitemintError } from "sitemint/core";
      export { SitemintError };

      export async function sign(rpcUrl: string, key: string): Promise<string> {
        const collection = await findCollection({ chain: await connect({ rpcUrl }), parent: "sites.eth" });
        const result = await mint({ collection, label: "typed", via: { mode: "sign", signer: new Wallet(key) } });
        // @ts-expect-error Only a signed write has a request.
        void result.request;
        return result.outcome === "signed" ? result.request.format : "";
      }`;
    const cwd = await folders.tarball;
    for (const file of ["imported.mts", "required.cts"]) writeFileSync(join(cwd, file), program);
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "imported.mts", "required.cts"];
    await succeed(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags], cwd);

    const both = `
      const [a, b] = [await import("./imported.mjs"), await import("./required.cjs")];
      const given = process.argv.slice(1);
      console.log(await a.sign(...given), await b.sign(...given), a.SitemintError === b.SitemintError);`;
    const printed = await succeed(process.execPath, ["--input-type=module", "--eval", both, rpcUrl, adminKey], cwd);
    expect(printed).to.equal("sitemint-request sitemint-request true\n");
  });

  it("loads no library but its parser for the help and the version, and none for the chain to pack", async () => {
    const cwd = await folders.tarball;
    const preload = join(tempDir(), "list.cjs");
    writeFileSync(preload, 'process.on("exit", () => console.log(Object.keys(require.cache).join("\\n")));');
    const packagesLoadedBy = async (...args: string[]) => {
      const files = await succeed(process.execPath, ["-r", preload, "node_modules/sitemint/dist/cli.js", ...args], cwd);
      return [...new Set(files.match(/(?<=node_modules\/)[^/]+/g))];
    };
    expect(await packagesLoadedBy("--version")).to.deep.equal(["sitemint"]);
    expect(await packagesLoadedBy("publish", "--help")).to.deep.equal(["sitemint", "commander"]);
    expect(await packagesLoadedBy("pack", join(ROOT, "examples", "site"))).not.to.include("ethers");
  });

  it("passes publint and attw", async () => {
    const bin = (name: string) => join(ROOT, "node_modules", ".bin", name);
    const file = await folders.packed;
    expect(await succeed(bin("publint"), ["run", file, "--strict"], tempDir())).not.to.match(/warning|error/i);
    expect(await succeed(bin("attw"), [file, "--no-definitely-typed"], tempDir())).to.include("No problems found");
  });

  it("is bundled for Node, and its core for a browser, and both bundles run", async () => {
    const cwd = await folders.tarball;
    for (const [entry, platform] of [
      ["sitemint", "node"],
      ["sitemint/core", "node"],
      ["sitemint/core", "browser"],
    ] as const) {
      const contents = `
        import { connect, findCollection } from "${entry}";
        connect({ rpcUrl: "${rpcUrl}" }).then((chain) => findCollection({ chain, parent: "sites.eth" })).then(({ wired }) => console.log(wired));`;
      // Away from node_modules, so that nothing can be left out.
      const outfile = join(tempDir(), "bundle.cjs");
      buildSync({
        stdin: { contents, resolveDir: cwd },
        bundle: true,
        platform,
        outfile,
        banner: { js: "globalThis.self = globalThis;" },
      });
      expect(await succeed(process.execPath, [outfile], cwd)).to.equal("true\n");
    }
  });

  it("passes the tests of the Solidity example, a project of its own", async () => {
    expect(await succeed("npm", ["test"], await folders.example)).to.match(/pass 2\b/);
  });

  it("installs a system with a minter for a node's own first account, and on no chain but a local one", async () => {
    const { installSitemint } = createRequire(join(await folders.tarball, "index.js"))("sitemint/testing");
    const [live, local] = [await startAnvil(), await startAnvil(["--chain-id", "1337", "--mnemonic-seed-unsafe", "7"])];
    try {
      expect(await installSitemint({ rpcUrl: live.url }).catch(({ code }) => code)).to.equal("NotLocal");
      expect(await live.provider.getBlockNumber()).to.equal(0);

      const { admin, router, minter, ensRegistry } = await installSitemint({ rpcUrl: local.url, mintFee: 0.5 });
      expect(admin.toLowerCase()).to.equal((await local.provider.send("eth_accounts", []))[0]);
      const read = (address: string, getter: string, ...args: unknown[]) =>
        new Contract(address, [`function ${getter}`], local.provider).getFunction(getter.split("(")[0])(...args);
      expect([...(await read(router, "roleMembers(uint8) view returns (address[])", 1))]).to.deep.equal([
        admin,
        minter,
      ]);
      expect(await read(minter, "fee() view returns (uint256)")).to.equal(parseEther("0.5"));
      expect(await read(ensRegistry, "owner(bytes32) view returns (address)", namehash("eth"))).to.equal(admin);
    } finally {
      await Promise.all([live.stop(), local.stop()]);
    }
  });

  it("exports a whole console, installed either way", async () => {
    for (const home of await Promise.all([folders.tarball, folders.git])) {
      const line = `console --export console --parent sites.eth --public-rpc ${rpcUrl} --public-gateway ${kubo.url}`;
      await succeed(join(home, "node_modules", ".bin", "sitemint"), line.split(" "), home);
      const page = readFileSync(join(home, "console", "index.html"), "utf8");
      const loaded = [...page.matchAll(/(?:src|href)="(.+?)"/g)].map(([, path]) => join(home, "console", path!));
      expect(page).to.contain(rpcUrl);
      expect(loaded.filter(existsSync)).to.have.length.above(2).and.to.deep.equal(loaded);
      expect(readdirSync(join(home, "console", "app")).join()).to.contain("worker-");
    }
  });

  it("holds a manual whose links all work there", async () => {
    const root = join(await folders.tarball, "node_modules", "sitemint");
    const files = readdirSync(root, { recursive: true, encoding: "utf8" });
    const pages = files.filter((file) => file.endsWith(".md") && !file.startsWith("node_modules"));
    expect(pages).to.include.members(["README.md", "docs/tutorial.md"]);
    expect(brokenLinks(root, pages)).to.deep.equal([]);
  });

  it("holds the contracts' ABIs", async () => {
    const { resolve } = createRequire(join(await folders.tarball, "index.js"));
    for (const name of [
      "Forwarder",
      "MirrorRegistry",
      "NameWriter",
      "Site",
      "SiteMinter",
      "SiteResolver",
      "SiteRouter",
    ]) {
      const file = resolve(`sitemint/abi/${name}.json`);
      const functions = (abi: any[]) => abi.filter(({ type }) => type === "function");
      const { abi } = await artifacts.readArtifact(name);
      expect(functions(JSON.parse(readFileSync(file, "utf8")))).to.have.deep.members(functions(abi));
    }
  });

  it("holds Solidity interfaces that compile with nothing else", async () => {
    const { resolve } = createRequire(join(await folders.tarball, "index.js"));
    const names = readdirSync(join(ROOT, "contracts", "interfaces"));
    const content = names.map((name) => `import "sitemint/contracts/interfaces/${name}";`).join("\n");
    const input = { language: "Solidity", sources: { "Mine.sol": { content } }, settings: { outputSelection: {} } };
    const read = (path: string) => ({ contents: readFileSync(resolve(path), "utf8") });
    const { errors = [], sources } = JSON.parse(solc.compile(JSON.stringify(input), { import: read }));
    expect(errors.filter(({ severity }) => severity === "error")).to.deep.equal([]);
    expect(Object.keys(sources)).to.have.length(names.length + 1);
  });

  it("installed from a git URL, takes a real site through its whole life", () => liveWholeLife("git"));

  it("holds the same files either way, and brings few other packages, Hardhat not among them", async () => {
    const both = await Promise.all([folders.tarball, folders.git]);
    const [packed, cloned] = both.map((folder) =>
      readdirSync(join(folder, "node_modules", "sitemint"), { recursive: true }).sort(),
    );
    expect(cloned).to.deep.equal(packed).and.to.include("examples/github-actions.yml");
    for (const folder of both) {
      const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
      const others = Object.keys(packages).filter((path) => path !== "" && path !== "node_modules/sitemint");
      expect(others).to.have.length.at.most(20);
      expect(existsSync(join(folder, "node_modules", "hardhat"))).to.equal(false);
    }
  });
});
