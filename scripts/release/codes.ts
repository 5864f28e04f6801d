import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { COMPILER_OPTIONS } from "./library-surface";
import type { Surface } from "./surface";

export function codeSurface(folder: string): Surface {
  return { offers: [...new Set(findCodes(folder).uses.map(({ text }) => text))].sort(), demands: {} };
}

/**
 * The codes of a folder's errors and warnings: each string that is given as a parameter, property or variable named
 * `code`. A code that is only compared with does not count, so the loss of its last use shows.
 */
export function findCodes(folder: string): { uses: ts.StringLiteral[]; checker: ts.TypeChecker } {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .sort()
    .map((file) => join(folder, file));
  const program = ts.createProgram(files, COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  const uses: ts.StringLiteral[] = [];

  function receiverOf(value: ts.Node): string | undefined {
    const { parent } = value;
    if (ts.isConditionalExpression(parent) || ts.isParenthesizedExpression(parent)) return receiverOf(parent);
    if (ts.isPropertyAssignment(parent) || ts.isVariableDeclaration(parent)) return parent.name.getText();
    if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return undefined;
    const index = parent.arguments?.indexOf(value as ts.Expression) ?? -1;
    return checker.getResolvedSignature(parent)?.parameters[index]?.name;
  }

  function visit(node: ts.Node): void {
    if (ts.isStringLiteral(node) && /^[A-Z]\w+$/.test(node.text) && receiverOf(node) === "code") uses.push(node);
    node.forEachChild(visit);
  }

  for (const file of files) program.getSourceFile(file)?.forEachChild(visit);
  return { uses, checker };
}
