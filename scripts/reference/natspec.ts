import { readFileSync } from "node:fs";
import { join } from "node:path";
import { analyse } from "../solc";

interface AstNode {
  nodeType: string;
  name?: string;
  /** `offset:length:file`, in bytes. */
  src: string;
  documentation?: { text: string };
  stateMutability?: string;
  nodes?: AstNode[];
}

export type Kind = "interface" | "type" | "write" | "read" | "event" | "error";

export interface Declaration {
  kind: Kind;
  name: string;
  /** Its Solidity source. */
  source: string;
  /** Its NatSpec, in the order written. */
  tags: [tag: string, text: string][];
  members: Declaration[];
}

const KINDS: Record<string, Kind> = {
  ContractDefinition: "interface",
  StructDefinition: "type",
  EnumDefinition: "type",
  FunctionDefinition: "write",
  EventDefinition: "event",
  ErrorDefinition: "error",
};

function declarationsIn(nodes: AstNode[], file: Buffer): Declaration[] {
  return nodes.flatMap(({ nodeType, name = "", src, documentation, stateMutability, nodes: members = [] }) => {
    const kind = stateMutability === "view" || stateMutability === "pure" ? "read" : KINDS[nodeType];
    if (!kind) return [];
    if (!documentation) throw new Error(`${name} has no NatSpec.`);
    const [offset = 0, length = 0] = src.split(":").map(Number);
    const tags = [...documentation.text.matchAll(/^\s*@(\S+) ([^]*?)(?=^\s*@|$(?![^]))/gm)].map(
      ([, tag = "", text = ""]): [string, string] => [tag, text.replace(/\s+/g, " ").trim()],
    );
    const source = file.toString("utf8", offset, offset + length);
    return [{ kind, name, source, tags, members: declarationsIn(members, file) }];
  });
}

/** What these files declare, in order. */
export function readDeclarations(root: string, paths: string[]): Declaration[] {
  const { sources } = analyse<{ sources: Record<string, { ast: AstNode }> }>(paths, { "": ["ast"] });
  return paths.flatMap((path) => declarationsIn(sources[path]?.ast.nodes ?? [], readFileSync(join(root, path))));
}
