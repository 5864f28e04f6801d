import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { version } from "../../../package.json";
import { manualRows, readPage } from "../../../scripts/release/manual";
import { EXIT_CODES } from "../../../src/cli/failure";
import { COMMON, FLAGLESS_VARIABLES, JSON_OUTPUT, WRITE } from "../../../src/cli/flags";
import { createProgram, type Invocation } from "../../../src/cli/program";
import { loadCommand } from "../../../src/cli/run";
import { SECTIONS } from "../../../src/cli/specs";
import { expectFailure, sitemint } from "../../support/cli";
import { makeFolder, tempDir } from "../../support/folders";
import { ROOT } from "../../support/hardhat-process";
import { codeBlocks } from "../../support/markdown";

const SPECS = Object.values(SECTIONS).flat();

function parsed(line: string): Invocation {
  const words = line.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ""));
  let found: Invocation | undefined;
  const program = createProgram((invocation) => (found = invocation));
  for (const command of [program, ...program.commands.flatMap((each) => [each, ...each.commands])]) {
    command.exitOverride();
  }
  program.parse(words.slice(1), { from: "user" });
  return found!;
}

describe("sitemint: usage", () => {
  for (const spec of SPECS) {
    it(`${spec.name} has code, and help with examples that parse`, async () => {
      expect(loadCommand(spec)).to.be.a("function");
      const { code, stdout, stderr } = await sitemint([...spec.name.split(" "), "--help"]);
      expect([code, stderr]).to.deep.equal([0, ""]);
      expect(stdout).to.include("--json").and.to.include(`Examples:\n  sitemint ${spec.name}`);
      for (const example of spec.examples) expect(parsed(example).spec).to.equal(spec);
    });
  }

  it("takes every command line of the manual", () => {
    const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
    const lines = pages
      .flatMap((name) => codeBlocks(readPage(`docs/${name}`)))
      .flatMap(({ text }) => text.replaceAll("\\\n", "").match(/(?<=^|^\$ |npx --no -- )sitemint [^#|>\n]*/gm) ?? []);
    expect(lines.length).to.be.above(pages.length);
    for (const line of lines.filter((line) => !/--(help|version)/.test(line))) {
      expect(parsed(line), line).to.have.property("spec");
    }
  });

  it("has the commands, arguments and flags that the manual lists, and no others", () => {
    const shared = [...COMMON, ...WRITE, JSON_OUTPUT];
    const long = ({ usage }: { usage: string }) => /--[\w-]+/.exec(usage)![0];
    const commands = SPECS.map(({ name, arguments: args = {}, flags = [] }) => [
      [[name, ...Object.keys(args)].join(" ")],
      flags.map(long).filter((flag) => !shared.map(long).includes(flag)),
    ]);
    expect(manualRows("Commands").map(([usage, , flags]) => [usage, flags])).to.have.deep.members(commands);

    const documented = manualRows("Shared flags").map(([usage, variable]) => [usage![0], variable![0]]);
    expect(documented).to.have.deep.members(shared.map(({ usage, variable }) => [usage, variable]));
    for (const { variable = "" } of SPECS.flatMap(({ flags = [] }) => flags)) {
      expect(readPage("docs/command.md")).to.include(variable);
    }
  });

  it("reads no variable that is not listed, for the manual and for the freeze", () => {
    const listed = [...FLAGLESS_VARIABLES, ...SPECS.flatMap(({ flags = [] }) => flags.map(({ variable }) => variable))];
    const files = readdirSync("src/cli", { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
    const read = files.flatMap((file) => readPage(`src/cli/${file}`).match(/SITEMINT_[A-Z][A-Z_]+/g) ?? []);
    expect(listed).to.include.members(read);
    for (const variable of FLAGLESS_VARIABLES) expect(readPage("docs/command.md")).to.include(variable);
  });

  it("has the exit codes that the manual lists", () => {
    const documented = manualRows("Exit codes").flatMap(([code, kind]) => kind!.map((name) => [name, Number(code)]));
    expect(Object.fromEntries(documented)).to.deep.equal(EXIT_CODES);
  });

  it("shows the help when asked in any way, and the version", async () => {
    const { stdout: help } = await sitemint(["--help"]);
    expect(help).to.include("publish <source>").and.to.include("Exit codes");
    for (const args of [[], ["help"], ["-h"]]) expect((await sitemint(args)).stdout).to.equal(help);
    expect((await sitemint(["help", "role", "grant"])).stdout).to.match(/^Usage: sitemint role grant/);
    for (const word of ["--version", "-v", "version"]) expect((await sitemint([word])).stdout).to.equal(`${version}\n`);
    expect((await sitemint(["--version", "--json"])).json).to.deep.equal({ ok: true, version, warnings: [] });
  });

  const MISTAKES: [string[], RegExp][] = [
    [["pubilsh", "dist"], /Unknown command 'pubilsh'\. Did you mean publish\?$/],
    [["publish"], /Missing required argument 'source'\. See sitemint publish --help\.$/],
    [["publish", "dist", "--dryrun"], /Did you mean --dry-run\?$/],
    [["pack", "a", "b"], /Too many arguments/],
    [["status", "docs.sites.eth"], /Too many arguments.*Name the site with --site\.$/],
    [["role"], /needs a command\. Add one of list, grant, revoke, renounce\.$/],
    [["publish", "dist", "--sign-only", "--dry-run"], /--sign-only has no value/],
    [["mint", "docs", "--to", ""], /--to has no value/],
    [["role", "revoke", "publisher", "a.eth", "--site", "a", "--site", "b"], /--site is given more than once/],
    [["--site=a", "veto", "v1", "--site=b"], /--site is given more than once/],
    [["serve", "--site", "a", "--site", "b"], /--site is given more than once/],
    [["watch", "--dnslink", "a.example", "--dnslink", "b.example"], /--dnslink is given more than once/],
    [["status"], /No site is given\. Pass --site or set SITEMINT_SITE/],
    [["status", "--site", "docs.sites.eth"], /No Ethereum node is given\. Pass --rpc or set SITEMINT_RPC_URL/],
    [["list"], /No parent name is given\. Pass --parent/],
    [["set"], /nothing to set/],
    [["set", "--review-delay", "soon"], /"soon" is not a duration/],
    [["set", "--auto-upgrade", "maybe"], /neither on nor off/],
    [["set", "--image", "http://a.example/logo.png"], /not an image that a wallet can show/],
    [["history", "--limit", "-1"], /not a count/],
    [["rollback", ""], /not a version/],
    [["mirror", "approve", "first"], /not a mirror's id/],
    [["relay", "missing.json"], /"missing.json" does not exist/],
    [["verify", "dist", "--sign-only", "request.json"], /Without --attest or --approve/],
    [["diff", "--kubo", "http://127.0.0.1:1", "--kubo", "http://127.0.0.1:2"], /1 token for 2 endpoints/],
  ];
  for (const [args, words] of MISTAKES) {
    it(`explains ${JSON.stringify(args.join(" "))} in one line, and in JSON`, async () => {
      const env = { SITEMINT_KUBO_TOKEN: "token" };
      const plain = await sitemint(args, { env });
      expectFailure(plain, 2, words);
      expect([plain.stdout, plain.stderr.split("\n").length]).to.deep.equal(["", 2]);
      const { json } = await sitemint(["--json", ...args], { env });
      expect(json).to.have.keys("ok", "error", "warnings").and.to.include({ ok: false });
      expect(json.error).to.have.keys("kind", "code", "message", "remedy").and.to.include({ kind: "input" });
    });
  }

  it("takes a flag over a variable, and splits a variable's list", () => {
    const env = { SITEMINT_SITE: " a.sites.eth ", SITEMINT_RPC_URL: "b", SITEMINT_KUBO: "c, d", SITEMINT_GATEWAY: "e" };
    expect(parsed("sitemint diff v1 --rpc f --gateway g --gateway h").input(env)).to.deep.include({
      from: "v1",
      site: "a.sites.eth",
      rpc: "f",
      kubo: ["c", "d"],
      gateway: ["g", "h"],
      patch: false,
    });
  });

  it("keeps the last value of any other repeated flag, and warns unless the values are the same", async () => {
    const [folder, first, last] = [makeFolder({ "index.html": "hi" }), tempDir(), tempDir()];
    const warnings = async (...stores: string[]) =>
      (await sitemint(["pack", folder, "--json", ...stores.flatMap((store) => ["--store", store])])).json.warnings;
    const [warning, ...others] = await warnings(first, last);
    expect([warning.code, others]).to.deep.equal(["RepeatedFlag", []]);
    expect(warning.message).to.include("--store").and.not.to.include(first);
    expect([first, last].map((store) => readdirSync(store).length > 0)).to.deep.equal([false, true]);
    expect(await warnings(last, last)).to.deep.equal([]);
  });

  it("takes a variable over .env, unless it is empty", async () => {
    const [folder, fromFile, fromVariable] = [makeFolder({ "index.html": "" }), tempDir(), tempDir()];
    const envFile = join(makeFolder({ ".env": `SITEMINT_STORE=${fromFile}` }), ".env");
    const used = () => [fromFile, fromVariable].map((store) => readdirSync(store).length > 0);
    await sitemint(["pack", folder], { envFile, env: { SITEMINT_STORE: fromVariable } });
    expect(used()).to.deep.equal([false, true]);
    await sitemint(["pack", folder], { envFile, env: { SITEMINT_STORE: "" } });
    expect(used()).to.deep.equal([true, true]);
  });
});
