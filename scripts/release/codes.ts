import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { COMPILER_OPTIONS } from "./library-surface";
import type { Surface } from "./surface";

/**
 * The codes of a folder's errors and warnings: each string that is given as a parameter, property or variable named
 * `code`. A code that is only compared with does not count, so the loss of its last use shows.
 */
export function codeSurface(folder: string): Surface {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => join(folder, file));
  const program = ts.createProgram(files, COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  const codes = new Set<string>();

  function receiverOf(value: ts.Node): string | undefined {
    const { parent } = value;
    if (ts.isConditionalExpression(parent) || ts.isParenthesizedExpression(parent)) return receiverOf(parent);
    if (ts.isPropertyAssignment(parent) || ts.isVariableDeclaration(parent)) return parent.name.getText();
    if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return undefined;
    const index = parent.arguments?.indexOf(value as ts.Expression) ?? -1;
    return checker.getResolvedSignature(parent)?.parameters[index]?.name;
  }

  function visit(node: ts.Node): void {
    if (ts.isStringLiteral(node) && /^[A-Z]\w+$/.test(node.text) && receiverOf(node) === "code") codes.add(node.text);
    node.forEachChild(visit);
  }

  for (const file of files) program.getSourceFile(file)?.forEachChild(visit);
  return { offers: [...codes].sort(), demands: {} };
}
