import { join } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { COMPILER_OPTIONS } from "../../scripts/release/library-surface";
import { ROOT } from "../support/hardhat-process";

const ENTRIES = { sitemint: join(ROOT, "src/index.ts"), "sitemint/core": join(ROOT, "src/core/index.ts") };

/** What an example may use without making it. */
const GIVEN = `
  declare const chain: import("sitemint").Chain;
  declare const collection: import("sitemint").Collection;
  declare const site: import("sitemint").Site;
  declare const signer: import("ethers").Wallet;
  declare const via: import("sitemint").Ending;
  declare const storage: import("sitemint").Storage;`;

const USAGE = `
  import { getStatus, grantRole, mint, rollback, type WriteOptions, type WriteResult } from "sitemint";
  import { createWalletClient, custom } from "viem";
  import { privateKeyToAccount } from "viem/accounts";

  const sent = await rollback({ site, via: { mode: "send", signer } });
  if (sent.outcome !== "unchanged") void sent.transactions;
  // @ts-expect-error A write that is sent gives no request.
  void (sent.outcome === "signed");

  const held = { mode: "dry-run", from: "lantern.eth" };
  const tried = await rollback({ site, via: held });
  if (tried.outcome !== "unchanged") void tried.gas;
  const either = { mode: "send", signer };
  const general: WriteResult = await rollback({ site, via: either });
  const options: WriteOptions = { via };
  await rollback({ site, ...options });

  // @ts-expect-error No such mode.
  await rollback({ site, via: { mode: "sned", signer } });
  // @ts-expect-error Sending takes a signer.
  await rollback({ site, via: { mode: "send", from: "lantern.eth" } });

  const account = privateKeyToAccount("0x01");
  await rollback({ site, via: { mode: "sign", signer: account } });
  const client = createWalletClient({ account, transport: custom({ request: async () => null }) });
  await rollback({ site, via: { mode: "send", signer: client } });

  const typed: string = "publisher";
  await grantRole({ site, via, role: typed, account: "lantern.eth" });
  const minted = await mint({ collection, via, label: "docs" });
  if (minted.site) await getStatus({ site: minted.site });`;

const COMPLETED = `
  import { grantRole, SitemintError } from "sitemint";
  await grantRole({ site, via, account: "", role: "" });
  void (new SitemintError("input", "Own", "").code === "");`;

describe("the library's types", () => {
  const files = new Map<string, string>();
  const pathOf = (name: string) => join(ROOT, "src", name);
  const add = (name: string, text: string) => (files.set(pathOf(name), text), pathOf(name));
  let version = 0;
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getProjectVersion: () => `${version}`,
    getScriptFileNames: () => [...Object.values(ENTRIES), ...files.keys()],
    getScriptVersion: () => "",
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(files.get(path) ?? ts.sys.readFile(path) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({
      ...COMPILER_OPTIONS,
      module: ts.ModuleKind.Preserve,
      customConditions: ["node"],
      paths: Object.fromEntries(Object.entries(ENTRIES).map(([name, path]) => [name, [path]])),
    }),
  });
  const problemsIn = (path: string) =>
    [...service.getSyntacticDiagnostics(path), ...service.getSemanticDiagnostics(path)].map(
      ({ messageText, start }) =>
        `${path}, at ${files.get(path)!.slice(start).split("\n")[0]}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
    );

  add("given.d.ts", GIVEN);
  const [usage, completed] = [add("usage.ts", USAGE), add("completed.ts", COMPLETED)];
  after(() => service.dispose());

  it("take a mode with no `as const` and any signer, narrow the result, and refuse a typing mistake", () => {
    expect(problemsIn(usage)).to.deep.equal([]);
  });

  it("let an editor complete role names and error codes", () => {
    const offeredAfter = (text: string) =>
      service
        .getCompletionsAtPosition(completed, COMPLETED.indexOf(text) + text.length, {})!
        .entries.map(({ name }) => name);
    expect(offeredAfter('role: "')).to.include.members(["controller", "publisher", "guardian"]);
    expect(offeredAfter('=== "')).to.include.members(["SiteNotFound", "ReviewNotOver", "UserDeclined"]);
  });

  it("have an example for each function, which compiles", () => {
    const program = service.getProgram()!;
    const checker = program.getTypeChecker();
    const functions = Object.values(ENTRIES)
      .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
      .filter((symbol) => symbol.valueDeclaration && checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0);
    const examples = [...new Set(functions)].map((symbol, index) => {
      const tag = symbol.getJsDocTags(checker).find(({ name }) => name === "example");
      const code = /```ts\n(.*)```/s.exec(ts.displayPartsToString(tag?.text))?.[1] ?? "";
      return {
        name: symbol.name,
        shows: code.includes(`${symbol.name}(`),
        path: add(`${index}-${symbol.name}.ts`, code),
      };
    });
    version++;
    expect(examples.length).to.be.above(40);
    expect(examples.filter(({ shows }) => !shows).map(({ name }) => name)).to.deep.equal([]);
    expect(examples.flatMap(({ path }) => problemsIn(path))).to.deep.equal([]);
  });
});
