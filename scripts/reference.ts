// Writes docs/reference.md from the NatSpec in contracts/interfaces, and docs/errors.md from that and the catalogue of
// codes. With `--check` it fails if one is stale.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { updateCommittedFile } from "./committed-file";
import { errorsPage, type Explained } from "./reference/errors-page";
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

function explainErrors(errors: Declaration[]): Explained {
  const explained: Explained = {};
  for (const error of errors) {
    const remedy = tagOf(error, "custom:remedy");
    if (!remedy) throw new Error(`${error.name} has no @custom:remedy.`);
    explained[error.name] = [proseOf(error).join(" "), remedy];
  }
  return explained;
}

function errorSection(errors: Declaration[]): string[] {
  const items = errors
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((error) => `- ${code(signatureOf(error))}\\\n  ${proseOf(error).join(" ")}`);
  return [
    "## Errors",
    "[Error and warning codes](errors.md#from-the-contracts) has their remedies, and the errors that the router, the forwarder and the minter inherit from OpenZeppelin's contracts.",
    items.join("\n"),
  ];
}

const files = new Set([...FIRST, ...readdirSync(join(ROOT, FOLDER)).sort()]);
const declarations = readDeclarations(
  ROOT,
  [...files].map((file) => `${FOLDER}/${file}`),
);
const errors = declarations.flatMap(({ members }) => members).filter(({ kind }) => kind === "error");
const page = [
  "# Contract reference",
  `\`npm run reference\` writes this page from the NatSpec in [${FOLDER}](../${FOLDER}).`,
  ...declarations.filter(({ kind }) => kind === "interface").flatMap(interfaceSection),
  "## Types",
  ...declarations
    .filter(({ kind }) => kind === "type")
    .flatMap((type) => [`### ${type.name}`, ...proseOf(type), `\`\`\`solidity\n${type.source}\n\`\`\``]),
  ...errorSection(errors),
];
const written = {
  "docs/reference.md": page.join("\n\n"),
  "docs/errors.md": errorsPage(explainErrors(errors)),
};
for (const [path, content] of Object.entries(written)) {
  void updateCommittedFile(join(ROOT, path), content, "npm run reference");
}
