import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { encryptKeystoreJsonSync, id, Wallet } from "ethers";
import { ethers } from "hardhat";
import { CID } from "multiformats/cid";
import { type CliResult, sitemint } from "../support/cli";
import { useCommand } from "../support/cli-chain";
import { importFiles, PROFILE_2025 } from "../support/dags";
import { CollectionRole, deploySystem, registerName } from "../support/fixture";
import { tempDir } from "../support/folders";
import { makeRepository } from "../support/git";
import { eventually, get } from "../support/http";
import { startKuboDaemon } from "../support/kubo";
import { fund } from "../support/library";
import { codeBlocks, readPage } from "../support/markdown";
import { startFilebase, TOKEN } from "../support/provider-doubles";
import { startServer } from "../support/storage-servers";

const PASSWORD = "its-password";
const NAMES = ["owner", "guardian", "ci", "reviewer", "watcher", "new_ci", "safe"];
const keys = Object.fromEntries(NAMES.map((name) => [name, new Wallet(id(`tutorial ${name}`))]));
const pageOf = (heading: string) => `<!doctype html><h1>${heading}</h1>\n`;

/** Without what differs from run to run: hashes, addresses, times and amounts. */
const shapeOf = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) =>
      line
        .replace(/\b(baf\w+|0x\w+|[0-9a-f]{7,}|\d[\d,.]*)\b/g, "#")
        .replace(/ +/g, " ")
        .trim(),
    );

describe("the manual's steps", () => {
  const { setup } = useCommand();

  const stopping = new AbortController();
  const ends: (() => unknown)[] = [];
  const alerts: string[] = [];
  /** What each command that is still running printed at its start. */
  const servers: string[] = [];
  /** Each placeholder in the pages, and the value that this test uses for it. */
  const ours = new Map(NAMES.map((name) => [`"$${name.toUpperCase()}_ADDRESS"`, keys[name]!.address]));
  const machines = { laptop: { XDG_DATA_HOME: tempDir() }, watcher: { XDG_DATA_HOME: tempDir() } };
  let project: ReturnType<typeof makeRepository>;
  let filebase: Awaited<ReturnType<typeof startFilebase>>;
  let system: any;

  before(async function () {
    const kubo = await startKuboDaemon(this);
    filebase = await startFilebase({ kubo: kubo.url });
    const ntfy = await startServer(({ body, send }) => (alerts.push(JSON.parse(`${body}`).title), send(200, {})));
    ends.push(kubo.stop, filebase.close, ntfy.close);
    ours.set("https://rpc.example.org", setup.url).set("https://ntfy.example.org", ntfy.url);
    ours.set("=filebase", `=filebase=${filebase.url}`).set("your-filebase-token", TOKEN);
    ours.set("port 8080", "port 0").set("port 8788", "port 0");

    system = await deploySystem();
    for (const name of ["owner", "guardian", "watcher"]) await fund(keys[name]!);
    await system.router.grantRole(CollectionRole.Minter, keys.owner);
    await registerName(system, "lantern", keys.owner!.address);
    project = makeRepository({ ".gitignore": "dist\n", "dist/index.html": pageOf("First") });
    for (const [name, key] of Object.entries(keys)) {
      const file = join(tempDir(), "key");
      writeFileSync(file, encryptKeystoreJsonSync(key, PASSWORD, { scrypt: { N: 2 } }));
      ours.set(`${name}.json`, file);
    }
    ours.set(" dist", ` ${join(project.top, "dist")}`);
  });

  after(async () => {
    stopping.abort();
    for (const end of ends.reverse()) await end();
  });

  const localised = (text: string) =>
    [...ours].reduce((result, [written, real]) => result.replaceAll(written, real), text);

  /** Gives what the command printed. One that runs until it is stopped is left running. */
  async function type(line: string, { XDG_DATA_HOME }: { XDG_DATA_HOME: string }): Promise<string> {
    const args = localised(line)
      .match(/"[^"]*"|\S+/g)!
      .slice(1)
      .map((word) => word.replaceAll('"', ""));
    let printed = "";
    const running = sitemint(args, {
      env: { XDG_DATA_HOME, SITEMINT_KEYSTORE_PASSWORD: PASSWORD, NO_COLOR: "1" },
      envFile: join(XDG_DATA_HOME, ".env"),
      answers: ["yes"],
      signal: stopping.signal,
      onStdout: (text) => (printed += text),
    });
    const succeeds = ({ code, stderr }: CliResult) => expect(code, `${line}\n${stderr}`).to.equal(0);
    if (!line.includes("port ")) succeeds(await running);
    else {
      ends.push(() => running);
      await Promise.race([running.then(succeeds), eventually(() => expect(printed).to.include("http://"))]);
      servers.push(printed);
    }
    return printed;
  }

  /** Follows the blocks under a heading. A sample of output must have lines that its commands printed. */
  async function follow(
    page: string,
    heading: string,
    machine = machines.laptop,
    before: Record<string, () => unknown> = {},
  ) {
    const blocks = codeBlocks(readPage(`docs/${page}.md`)).filter((block) => block.heading.startsWith(heading));
    expect(blocks, heading).not.to.be.empty;
    let printed = "";
    for (const { language, text } of blocks) {
      if (language === "ini") writeFileSync(join(machine.XDG_DATA_HOME, ".env"), localised(text));
      else if (language === "text") expect(shapeOf(printed)).to.include.members(shapeOf(text));
      else {
        printed = "";
        for (const line of text.trim().split("\n")) {
          await before[line]?.();
          printed += await type(line, machine);
        }
      }
    }
  }

  const home = () => join(project.top, "dist", "index.html");

  function build(heading: string) {
    writeFileSync(home(), pageOf(heading));
    project.commit();
  }

  /** As the stock importer names the folder, and as ENS should hold it. */
  async function hashOfDist() {
    const { cid } = await importFiles({ "index.html": readFileSync(home()) }, PROFILE_2025);
    return `0xe301${Buffer.from(CID.parse(cid).bytes).toString("hex")}`;
  }
  const ownName = () => system.publicResolver.contenthash(ethers.namehash("lantern.eth"));
  let first: string;

  it("take a folder to a public address", async () => {
    for (const step of ["1.", "2.", "3."]) await follow("tutorial", step);
    await follow("tutorial", "4.");
    const served = Number(/:(\d+)/.exec(servers[0]!)![1]);
    expect(await ownName()).to.equal((first = await hashOfDist()));
    expect((await get(served, `localhost:${served}`)).text).to.equal(pageOf("First"));
  });

  it("take a build from CI's key to visitors, with an approval and no ether", async () => {
    await follow("tutorial", "5.");
    await follow("tutorial", "6.", machines.watcher);
    ours.set("https://relay.example.org", /Relay +(\S+)/.exec(servers[1]!)![1]!);
    build("Second");
    await follow("tutorial", "7.", machines.laptop, {
      "sitemint status": () => eventually(() => expect(alerts.join()).to.match(/v2.*: no findings/)),
      async "sitemint history"() {
        expect(await ownName()).to.equal(first);
        await time.increase(7200);
        await eventually(() => expect(alerts).to.include("docs.sites.eth: v2 is live"));
      },
    });
    expect(await ownName()).to.equal(await hashOfDist());
    for (const name of ["ci", "reviewer"]) expect(await ethers.provider.getBalance(keys[name]!)).to.equal(0n);
  });

  it("undo a bad release", async () => {
    await follow("runbook", "A bad release");
    expect(await ownName()).to.equal(first);
  });

  it("bring lost content back", async () => {
    const cid = CID.decode(Buffer.from(first.slice(6), "hex")).toString();
    build("Third");
    await follow("runbook", "Content is lost", machines.laptop, { "sitemint pin": () => filebase.pins.delete(cid) });
    expect(filebase.pins).to.include(cid);
    expect(await ownName()).to.equal(await hashOfDist());
  });

  it("end the power of stolen keys", async () => {
    const site: any = system.siteLogic.attach(await system.router.siteOf(1));
    for (const heading of ["A Publisher's key", "A Reviewer's key"]) await follow("runbook", heading);
    expect([...(await site.roleMembers(1)), ...(await site.roleMembers(3))]).to.deep.equal([keys.new_ci!.address]);
    await follow("runbook", "The owner's key");
    expect(await site.owner()).to.equal(keys.safe!.address);
  });
});
