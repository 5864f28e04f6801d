import { type ChildProcess, exec, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { decode } from "@ensdomains/content-hash";
import { expect } from "chai";
import { Contract, EnsPlugin, JsonRpcProvider, Network } from "ethers";
import { artifacts } from "hardhat";
import { CID } from "multiformats/cid";
import * as viem from "viem";
import { packetToBytes } from "viem/ens";
import { labelFor, parseOptions } from "../../scripts/start/setup";
import { userOf } from "../console/support";
import { openBrowser } from "../support/browser";
import { failure } from "../support/failure";
import { SiteRole } from "../support/fixture";
import { makeFolder, tempDir } from "../support/folders";
import { eventually, get, listenOnLoopback } from "../support/http";

const ROOT = join(__dirname, "../..");
const FOLDER = "node_modules/swagger-ui-dist";
const NAME = "swagger-ui-dist.sites.eth";
const HOST = "swagger-ui-dist.localhost";
const ENS_REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";

/** Runs `npm start` in a process group and a temporary folder of its own, as a terminal would. */
function npmStart(...args: string[]) {
  const temporary = tempDir();
  // npm on Node 22 and later would keep its compile cache there.
  const env = { ...process.env, TMPDIR: temporary, NODE_DISABLE_COMPILE_CACHE: "1", NO_COLOR: "1" };
  const flags = ["--silent", "--no-update-notifier"];
  const child = spawn("npm", [...flags, "start", "--", ...args], { cwd: ROOT, env, detached: true });
  const run = { child, temporary, stdout: "", stderr: "", closed: once(child, "close") };
  child.stdout.on("data", (data) => (run.stdout += data));
  child.stderr.on("data", (data) => (run.stderr += data));
  return run;
}

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-pid!, signal);
  } catch {
    return false;
  }
}

describe("npm start", () => {
  describe("on a real site", () => {
    let run: ReturnType<typeof npmStart>;
    let port: number;
    let provider: JsonRpcProvider;
    const printed = (label: string) => new RegExp(`^  ${label} +(\\S+)$`, "m").exec(run.stdout)![1]!;
    const home = async () => (await get(port, HOST)).text;
    const original = readFileSync(join(ROOT, FOLDER, "index.html"), "utf8");

    /** Runs a suggested line as it is printed, from elsewhere, in a shell that is set up for some other site. */
    async function runSuggested(command: string) {
      const line = new RegExp(`^  (node \\S+ ${command}.*)$`, "m").exec(run.stdout)![1]!;
      const env = { ...process.env, SITEMINT_SITE: "other.sites.eth" };
      const cwd = makeFolder({ ".env": "SITEMINT_KEYSTORE=missing.json" });
      return (await promisify(exec)(line, { cwd, env })).stdout;
    }

    before(async () => {
      run = npmStart(FOLDER, "--port", "0");
      const ready = new Promise((resolve) =>
        run.child.stdout.on("data", () => /Ctrl-C/.test(run.stdout) && resolve(0)),
      );
      await Promise.race([ready, run.closed]);
      expect(run.stdout, run.stderr).to.contain("Ctrl-C");
      port = Number(new URL(printed("Open")).port);
      const network = new Network("local", 31337).attachPlugin(new EnsPlugin(ENS_REGISTRY, 31337));
      provider = new JsonRpcProvider(printed("Chain"), network, { staticNetwork: network, cacheTimeout: -1 });
    });

    after(async () => {
      provider?.destroy();
      signalGroup(run.child, "SIGKILL");
      await run.closed;
    });

    it("prints the site's name, contract, CID and address, and no key", async () => {
      expect([printed("Site"), printed("Open")]).to.deep.equal([NAME, `http://${HOST}:${port}`]);
      expect(await (await provider.getResolver(NAME))!.getText("sitemint.site")).to.equal(printed("Contract"));
      expect(printed("CID")).to.match(/^bafybei[a-z2-7]{52}$/);
      expect(run.stdout + run.stderr).to.not.match(/[0-9a-f]{64}/i);
    });

    it("gives a command that ends quietly when its reader has left", async () => {
      const command = /^ {2}(node \S+) status$/m.exec(run.stdout)![1]!;
      expect((await promisify(exec)(`${command} --help | true`)).stderr).to.equal("");
    });

    it("serves the folder's own bytes", async () => {
      const names = readdirSync(join(ROOT, FOLDER)).filter((name) => !name.startsWith("."));
      expect(names).to.include("swagger-ui-bundle.js");
      for (const name of names) {
        const { status, body } = await get(port, HOST, `/${name}`);
        expect([status, body.equals(readFileSync(join(ROOT, FOLDER, name)))], name).to.deep.equal([200, true]);
      }
      expect(await home()).to.equal(original);
    });

    it("renders in Chromium", async function () {
      const { page, close } = await openBrowser(this);
      try {
        const errors: Error[] = [];
        page.on("pageerror", (error) => errors.push(error));
        await page.goto(printed("Open"));
        // The app's script draws this bar, and its style sheet colours it.
        const colour = await page
          .locator(".swagger-ui .topbar")
          .evaluate((bar) => getComputedStyle(bar).backgroundColor);
        expect([await page.title(), colour, errors]).to.deep.equal(["Swagger UI", "rgb(27, 27, 27)", []]);
      } finally {
        await close();
      }
    });

    it("has a tampered build waiting, which the demo Guardian vetoes in the console with no wallet", async function () {
      const { page, blocked, close } = await openBrowser(this);
      try {
        const user = userOf(page);
        const link = /^ {2}(http\S+#\S+)$/m.exec(run.stdout)![1]!;
        expect(link).to.equal(`${printed("Console")}#/site/${NAME}/v2`);
        await page.goto(link);
        await user.see(/\d high findings/, "Address added", "cdn.wallet-stats.example");
        await user.tap("Veto", "Demo Guardian");
        await user.confirm();
        await user.see("It was vetoed");
        expect([await home(), blocked]).to.deep.equal([original, []]);
      } finally {
        await close();
      }
    });

    it("gives stock ethers the content hash", async () => {
      const uri = await (await provider.getResolver(NAME))!.getContentHash();
      expect(uri).to.equal(`ipfs://${CID.parse(printed("CID")).toV0()}`);
    });

    // viem has no content hash action, and its others need the Universal Resolver, so this follows ENSIP-10 by hand.
    it("gives viem the content hash", async () => {
      const client = viem.createPublicClient({ transport: viem.http(printed("Chain")) });
      const abi = viem.parseAbi([
        "function resolver(bytes32) view returns (address)",
        "function resolve(bytes, bytes) view returns (bytes)",
        "function contenthash(bytes32) view returns (bytes)",
      ]);
      const resolverOf = (name: string) =>
        client.readContract({ address: ENS_REGISTRY, abi, functionName: "resolver", args: [viem.namehash(name)] });
      expect(await resolverOf(NAME)).to.equal(viem.zeroAddress);
      const query = viem.encodeFunctionData({ abi, functionName: "contenthash", args: [viem.namehash(NAME)] });
      const args = [viem.toHex(packetToBytes(NAME)), query] as const;
      const data = await client.readContract({
        address: await resolverOf("sites.eth"),
        abi,
        functionName: "resolve",
        args,
      });
      expect(decode(viem.decodeFunctionResult({ abi, functionName: "contenthash", data }))).to.equal(printed("CID"));
    });

    it("serves a second publish and then the rollback, by the commands that it suggests", async () => {
      expect(await runSuggested("status")).to.contain(printed("CID"));
      await runSuggested("publish");
      expect(await home()).to.contain("Another build is live");
      expect((await get(port, HOST, "/swagger-ui.css")).status).to.equal(404);
      expect(await runSuggested("history")).to.match(/v3[^]+v2[^]+v1/);
      await runSuggested("rollback");
      expect(await home()).to.equal(original);
    });

    it("lets the demo accounts do what the console's hints say: buy a site, publish to it and link a name", async function () {
      const { page, close } = await openBrowser(this);
      try {
        const user = userOf(page);
        await page.goto(printed("Console"));
        await page.getByLabel("Label").fill("shop");
        await user.tap("Mint", "Demo Buyer", "Confirm");
        await user.see("Waiting for the commitment to be a minute old");
        // No block is made, as when the minute passes on an idle chain.
        await provider.send("evm_increaseTime", [61]);
        await page.getByRole("link", { name: "Open shop.sites.eth" }).click();

        const command = /^ {2}(node \S+) status$/m.exec(run.stdout)![1]!;
        const { stdout } = await promisify(exec)(`${command} pin ${makeFolder({ "index.html": "Shop" })}`);
        await user.submit("Publish a build", { CID: stdout.trim() }, "Publish");
        await user.confirm();
        await user.see(`http://shop.sites.eth.localhost:${port}`);
        expect((await get(port, "shop.sites.eth.localhost")).text).to.equal("Shop");

        await page.goto(`${printed("Console")}#/site/${NAME}`);
        await page.locator(".account").click();
        await user.tap("Demo Owner");
        await page.getByRole("dialog").waitFor({ state: "detached" });
        await user.submit("Link a name", { "ENS name": "demo.eth" }, "Link");
        await user.confirm();
        expect((await get(port, "demo.eth.localhost")).text).to.equal(original);
        await user.tap("Unlink");
        await user.see(/is withdrawn\./);
        await user.confirm();
        await user.see("An ENS name of your own");
      } finally {
        await close();
      }
    });

    it("refuses the old publisher after a transfer", async () => {
      const [owner, publisher, buyer] = await provider.listAccounts();
      const site = new Contract(printed("Contract"), (await artifacts.readArtifact("Site")).abi, owner);
      const router = new Contract(await site.router(), (await artifacts.readArtifact("SiteRouter")).abi, owner);
      const hash = await site.liveContenthash();
      const publishAs = (signer: typeof owner) => (site.connect(signer) as Contract).publish(hash, "0x");
      await site.grantRole(SiteRole.Publisher, publisher);
      await publishAs(publisher);

      await router.transferFrom(owner, buyer, await site.tokenId());
      for (const former of [publisher, owner]) {
        await expect(publishAs(former)).to.be.revertedWithCustomError(site, "MissingSiteRole");
      }
      await publishAs(buyer);
      expect(await home()).to.equal(original);
    });

    it("leaves no process and no file after Ctrl-C", async () => {
      expect(readdirSync(run.temporary)).to.have.length(1);
      signalGroup(run.child, "SIGINT");
      await run.closed;
      expect(readdirSync(run.temporary)).to.deep.equal([]);
      await eventually(() => expect(signalGroup(run.child, 0)).to.be.false);
      expect(await get(port, HOST).catch((error) => error.code)).to.equal("ECONNREFUSED");
    });
  });

  describe("on other input", () => {
    it("ends with one line and no slow work for a folder that is missing", async () => {
      const run = npmStart("no-such-folder");
      expect((await run.closed)[0]).to.equal(2);
      expect(run.stdout + run.stderr).to.match(/^error: .*no-such-folder.*\n$/);
      expect(readdirSync(run.temporary)).to.deep.equal([]);
    });

    it("refuses an empty folder, a bad or taken port and stray arguments", async () => {
      const taken = createServer().unref();
      const refusals = {
        FolderEmpty: [tempDir()],
        FolderNotFound: [""],
        InvalidPort: ["--port", "-1"],
        PortTaken: [`--port=${await listenOnLoopback(taken)}`],
        UnknownFlag: ["--prot", "80"],
        ExtraArgument: ["docs", "examples"],
      };
      for (const [code, args] of Object.entries(refusals)) await failure(parseOptions(args, ROOT), code);
      taken.close();
    });

    it("takes the example site when no folder is given", async () => {
      const request = await parseOptions(["--port", "0"], tempDir());
      expect(request).to.deep.equal({ folder: join(ROOT, "examples/site"), label: "hello", port: 0 });
    });

    it("makes a valid label of any folder's name", () => {
      const labels = ["/a/My Café (old)", "/a/xn--x_", "/日本語", "/", `/${"a".repeat(62)} b`].map(labelFor);
      expect(labels).to.deep.equal(["my-cafe-old", "xn-x", "site", "site", "a".repeat(62)]);
    });
  });
});
