import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { COMPILER_OPTIONS } from "../../../scripts/release/library-surface";
import { version } from "../../../package.json";
import { EXIT_CODES } from "../../../src/cli/failure";
import { COMMON, FLAGLESS_VARIABLES, JSON_OUTPUT, longName, usageOf, WRITE } from "../../../src/cli/flags";
import { createProgram, type Invocation } from "../../../src/cli/program";
import { OUTCOME_KEYS } from "../../../src/cli/write";
import { COMMANDS } from "../../../src/cli/commands";
import { expectFailure, sitemint } from "../../support/cli";
import { makeFolder, tempDir } from "../../support/folders";
import { ROOT } from "../../support/hardhat-process";
import { codeBlocks, manualRows, readPage } from "../../support/markdown";

const VARIABLES = [
  ...FLAGLESS_VARIABLES,
  ...COMMANDS.flatMap(({ flags }) => Object.values(flags).flatMap(({ variable }) => variable ?? [])),
];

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
  for (const command of COMMANDS) {
    it(`${command.name} has help with examples that parse`, async () => {
      const { code, stdout, stderr } = await sitemint([...command.name.split(" "), "--help"]);
      expect([code, stderr]).to.deep.equal([0, ""]);
      expect(stdout).to.include("--json").and.to.include(`Examples:\n  sitemint ${command.name}`);
      for (const example of command.examples) expect(parsed(example).command).to.equal(command);
    });
  }

  it("gives a handler its flags' types, and does not compile a mistyped flag", () => {
    const source = `
      import { defineCommand } from "${ROOT}/src/cli/command";
      const about = { name: "a", summary: "a", examples: [] };
      const [description, value] = ["a", "<a>"];
      defineCommand({
        ...about,
        arguments: { "<folder>": "a", "[version]": "a" },
        flags: { dryRun: { description }, to: { description, value }, pin: { description, value, repeatable: true } },
        async run(input) {
          const typed: { folder: string; version?: string; dryRun: boolean; to?: string; pin: string[] } = input;
          // @ts-expect-error
          input.dryrun;
          // @ts-expect-error
          input.to.length;
          // @ts-expect-error
          input.version.length;
          return undefined;
        },
      });
      // @ts-expect-error
      defineCommand({ ...about, flags: { pin: { description, repeatible: true } }, run: async () => undefined });`;
    const file = join(makeFolder({ "command.ts": source }), "command.ts");
    const program = ts.createProgram([file], COMPILER_OPTIONS);
    expect(program.getSemanticDiagnostics(program.getSourceFile(file)).map(({ messageText }) => messageText)).to.eql(
      [],
    );
  });

  it("takes every command line of the manual", () => {
    const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
    const lines = pages
      .flatMap((name) => codeBlocks(readPage(`docs/${name}`)))
      .flatMap(({ text }) => text.replaceAll("\\\n", "").match(/(?<=^|^\$ |npx --no -- )sitemint [^#|>\n]*/gm) ?? []);
    expect(lines.length).to.be.above(pages.length);
    for (const line of lines.filter((line) => !/--(help|version)/.test(line))) {
      expect(parsed(line), line).to.have.property("command");
    }
  });

  it("has the commands, arguments and flags that the manual lists, and no others", () => {
    const shared = { ...COMMON, ...WRITE, ...JSON_OUTPUT };
    const commands = COMMANDS.map(({ name, arguments: args = {}, flags }) => [
      [[name, ...Object.keys(args)].join(" ")],
      Object.keys(flags).flatMap((flag) => (flag in shared ? [] : longName(flag))),
    ]);
    expect(manualRows("Commands").map(([usage, , flags]) => [usage, flags])).to.have.deep.members(commands);

    const documented = manualRows("Shared flags").map(([usage, variable]) => [usage![0], variable![0]]);
    expect(documented).to.have.deep.members(
      Object.entries(shared).map(([name, flag]) => [usageOf(name, flag), flag.variable]),
    );
  });

  it("has the JSON keys that the manual lists", () => {
    const declared = COMMANDS.flatMap(({ name, flags, json, writeJson }) => [
      [name, json],
      [name, writeJson],
      ...Object.entries(flags).map(([key, flag]) => [`${name} ${longName(key)}`, flag.json]),
    ]);
    const outcomes = Object.entries(OUTCOME_KEYS).map(([outcome, keys]) => [`"${outcome}"`, keys]);
    const documented = manualRows("JSON").flatMap(([names, keys]) => names!.map((name) => [name, keys]));
    expect(documented).to.have.deep.members([...declared.filter(([, keys]) => keys), ...outcomes]);
  });

  it("reads no variable that is not declared and in the manual", () => {
    const files = readdirSync("src/cli", { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
    const read = files.flatMap((file) => readPage(`src/cli/${file}`).match(/SITEMINT_[A-Z][A-Z_]+/g) ?? []);
    expect(VARIABLES).to.include.members(read);
    for (const variable of new Set(VARIABLES)) expect(readPage("docs/command.md")).to.include(variable);
  });

  it("leads its help with a dozen commands, and names every other", async () => {
    const [, common, others] = (await sitemint(["--help"])).stdout.split(/^\w+ commands:$/m);
    expect(common!.trim().split("\n")).to.have.length(12);
    expect(common).to.match(/^ +veto <version> +bar a build/m);
    for (const { name } of COMMANDS.filter((command) => !command.common)) {
      expect(others).to.match(new RegExp(` ${name.replace(" ", " (\\S+\\|)?")}\\b`));
    }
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
