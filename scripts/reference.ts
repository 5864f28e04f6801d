// Writes docs/reference.md from the NatSpec in contracts/interfaces, and src/core/codes.ts from the source. With
// `--check` it fails if either is stale.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { abis } from "../src/core/chain/abis";
import { markdownTable, updateCommittedFile } from "./committed-file";
import { codeType } from "./reference/code-type";
import { INHERITED_ERRORS, UNREACHABLE_ERRORS } from "./reference/inherited-errors";
import { type Declaration, type Kind, readDeclarations } from "./reference/natspec";

const ROOT = join(__dirname, "..");
const FOLDER = "contracts/interfaces";
const FIRST = ["ISite.sol", "ISiteRouter.sol", "IRoles.sol", "IMirrorRegistry.sol", "ISiteResolver.sol"];
const SECTIONS: Partial<Record<Kind, string>> = { write: "Writes", read: "Reads", event: "Events" };

const code = (text: string): string => `\`${text}\``;

function signatureOf({ source }: Declaration): string {
  return source
    .replace(/^\w+ |;$| (calldata|memory|external|view|pure)\b/g, "")
    .replace(/\s+/g, " ")
    .replace(/(?<=\() | (?=\))/g, "");
}

const tagOf = ({ tags }: Declaration, wanted: string): string | undefined => tags.find(([tag]) => tag === wanted)?.[1];

function proseOf({ tags }: Declaration): string[] {
  return tags.flatMap(([tag, text]) => {
    if (tag === "param") return text.replace(/^(\w+) /, "`$1`: ");
    if (tag === "return") return /^[a-z]/.test(text) ? text.replace(/^(\w+) /, "Returns `$1`: ") : `Returns: ${text}`;
    return tag === "notice" || tag === "dev" ? text : [];
  });
}

function interfaceSection(declaration: Declaration): string[] {
  const lists = Object.entries(SECTIONS).flatMap(([kind, heading]) => {
    const items = declaration.members
      .filter((member) => member.kind === kind)
      .map((member) => `- ${code(signatureOf(member))}\\\n  ${proseOf(member).join(" ")}`);
    return items.length > 0 ? [`### ${heading}`, items.join("\n")] : [];
  });
  if (lists.length === 0) return [];
  return [`## ${declaration.name}`, `${tagOf(declaration, "title")}.`, ...proseOf(declaration), ...lists];
}

function errorSection(declarations: Declaration[]): string[] {
  const own = declarations.flatMap(({ members }) => members).filter(({ kind }) => kind === "error");
  const known = [...own.map(({ name }) => name), ...Object.keys(INHERITED_ERRORS), ...UNREACHABLE_ERRORS];
  for (const fragment of Object.values(abis).flat()) {
    if (fragment.type === "error" && !known.includes(fragment.name)) throw new Error(`${fragment.name} has no entry.`);
  }
  const rows = own
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((error) => {
      const remedy = tagOf(error, "custom:remedy");
      if (!remedy) throw new Error(`${error.name} has no @custom:remedy.`);
      return [code(signatureOf(error)), proseOf(error).join(" "), remedy];
    });
  const header = ["Error", "Cause", "Remedy"];
  return [
    "## Errors",
    markdownTable(header, rows),
    "The router, the forwarder and the minter inherit these from OpenZeppelin's contracts:",
    markdownTable(
      header,
      Object.entries(INHERITED_ERRORS).map(([name, sentences]) => [code(name), ...sentences]),
    ),
    `Their ABIs also list ${UNREACHABLE_ERRORS.map(code).join(", ")}, which no call reaches.`,
  ];
}

const files = new Set([...FIRST, ...readdirSync(join(ROOT, FOLDER)).sort()]);
const declarations = readDeclarations(
  ROOT,
  [...files].map((file) => `${FOLDER}/${file}`),
);
const page = [
  "# Contract reference",
  `\`npm run reference\` writes this page from the NatSpec in [${FOLDER}](../${FOLDER}).`,
  ...declarations.filter(({ kind }) => kind === "interface").flatMap(interfaceSection),
  "## Types",
  ...declarations
    .filter(({ kind }) => kind === "type")
    .flatMap((type) => [`### ${type.name}`, ...proseOf(type), `\`\`\`solidity\n${type.source}\n\`\`\``]),
  ...errorSection(declarations),
];
void updateCommittedFile(join(ROOT, "docs", "reference.md"), page.join("\n\n"), "npm run reference");
void updateCommittedFile(join(ROOT, "src", "core", "codes.ts"), codeType(join(ROOT, "src")), "npm run reference");
