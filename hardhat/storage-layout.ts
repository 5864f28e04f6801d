import { readFileSync } from "node:fs";
import type { SolcInput, SolcOutput, StorageLayout } from "@openzeppelin/upgrades-core";
import { type CompiledSources, sourcesOf } from "./metadata";

export type { StorageLayout };

export interface LogicReport {
  /** Plain JSON, with the slot and offset of every member of every ERC-7201 namespace. */
  layout: StorageLayout;
  /** What makes the contract unfit to stand behind a proxy, whatever came before it. */
  problems: string[];
}

// Strings are matched too, so that a `///` inside one is not taken for a comment.
const STRING_OR_COMMENT = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[\s\S]*?\*\//g;

/** Read on demand, since `sitemint/testing` holds this module and not that package. */
export function checkerVersion(): string {
  return JSON.parse(readFileSync(require.resolve("@openzeppelin/upgrades-core/package.json"), "utf8")).version;
}

/**
 * Checks a contract with OpenZeppelin's upgrade rules and extracts its storage layout. It generates no code, so it
 * takes seconds.
 * @param metadata solc's metadata for the contract, which holds its sources.
 */
export async function inspectLogic(metadata: string, kind: "beacon" | "uups" = "beacon"): Promise<LogicReport> {
  const core = await import("@openzeppelin/upgrades-core");
  const { input, contract, compilerVersion } = sourcesOf(metadata);
  const output = await analyse(input);
  // solc lays out only state variables, so a second pass declares one for each namespace struct.
  const namespaced = await analyse(withoutNatSpec(core.makeNamespacedInput(input as SolcInput, output)));

  // upgrades-core finds a contract by its bytecode, and any will do as long as no other contract has it.
  for (const [path, contracts] of Object.entries(output.contracts)) {
    for (const [name, compiled] of Object.entries(contracts)) {
      compiled.evm = { bytecode: { object: `${path}:${name}` === contract ? "fe" : "", linkReferences: {} } };
    }
  }
  const decodeSource = core.solcInputOutputDecoder(input as SolcInput, output);
  const run = core.validate(output, decodeSource, compilerVersion.split("+")[0], input as SolcInput, namespaced);
  const version = core.getContractVersion(run, contract);
  const errors = core.getErrors(run, version, { kind });
  const layout = core.getStorageLayout(run, version);

  const problems = misplacedNamespaces(layout, input);
  if (errors.length > 0) problems.push(new core.UpgradeableContractErrorReport(errors).explain(false));
  return { layout: JSON.parse(JSON.stringify(layout)) as StorageLayout, problems };
}

/** Why logic with the `next` layout would misread state that logic with the `current` one wrote. Empty if safe. */
export async function layoutProblems(current: StorageLayout, next: StorageLayout): Promise<string[]> {
  const core = await import("@openzeppelin/upgrades-core");
  const report = core.getStorageUpgradeReport(current, next, core.withValidationDefaults({ kind: "beacon" }));
  return report.ok ? [] : [report.explain(false)];
}

/** upgrades-core trusts an annotation to say where its struct lives, but the code follows the slot constant. */
function misplacedNamespaces(layout: StorageLayout, { sources }: CompiledSources["input"]): string[] {
  const contents = Object.values(sources).map(({ content }) => content);
  return Object.keys(layout.namespaces ?? {})
    .map((location) => location.replace("erc7201:", ""))
    .filter((id) => !id.startsWith("openzeppelin."))
    .filter((id) => !contents.some((content) => content.includes(`erc7201("${id}")`)))
    .map((id) => `A struct is annotated as namespace ${id}, but no slot is computed with erc7201("${id}").`);
}

async function analyse(input: Pick<SolcInput, "sources" | "settings">): Promise<SolcOutput> {
  const solc = (await import("solc")).default as { compile(input: string): string };
  const settings = { ...input.settings, outputSelection: { "*": { "*": ["storageLayout"], "": ["ast"] } } };
  const output = JSON.parse(solc.compile(JSON.stringify({ ...input, settings }))) as SolcOutput;
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map(({ formattedMessage }) => formattedMessage).join("\n"));
  return output;
}

/**
 * The second pass turns declarations into enums, on which their NatSpec is an error. upgrades-core's own remover
 * skips compiler versions that its parser does not know.
 */
function withoutNatSpec(input: SolcInput): SolcInput {
  const keep = (text: string): string =>
    text.startsWith("/") && !text.includes("@custom:storage-location") ? "" : text;
  const sources = Object.entries(input.sources).map(([path, { content = "" }]) => [
    path,
    { content: content.replace(STRING_OR_COMMENT, keep) },
  ]);
  return { ...input, sources: Object.fromEntries(sources) as SolcInput["sources"] };
}
