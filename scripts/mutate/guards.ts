/** The parts of solc's AST that finding guards needs. */
export interface AstNode {
  nodeType: string;
  /** `start:length:file`, in bytes. */
  src: string;
  name?: string;
  memberName?: string;
  kind?: string;
  operator?: string;
  condition?: AstNode;
  trueBody?: AstNode;
  loopExpression?: AstNode;
  leftExpression?: AstNode;
  rightExpression?: AstNode;
  expression?: AstNode;
}

/**
 * One change to a guard. A condition is forced to be `never` or `always` true, a call that can only revert is left
 * `unchecked`, and a step that a guard relies on, such as raising the epoch, is left `undone`.
 */
export interface Change {
  start: number;
  end: number;
  effect: "never" | "always" | "unchecked" | "undone";
  functionName: string;
}

type Target = [AstNode, Change["effect"]];

/** Every change to try in a source file, outer ones before those inside them. */
export function changesIn(unit: AstNode): Change[] {
  return descendants(unit)
    .filter(({ nodeType }) => nodeType === "FunctionDefinition" || nodeType === "ModifierDefinition")
    .flatMap((definition) => {
      const nodes = descendants(definition);
      const loopSteps = new Set(nodes.map(({ loopExpression }) => loopExpression));
      const functionName = definition.name || (definition.kind ?? "");
      return nodes
        .filter((node) => !loopSteps.has(node))
        .flatMap(targetsOf)
        .map(([{ src }, effect]) => {
          const [start = 0, length = 0] = src.split(":").map(Number);
          return { start, end: start + length, effect, functionName };
        });
    });
}

function targetsOf(node: AstNode): Target[] {
  const { nodeType, condition, operator, expression } = node;
  if ((nodeType === "IfStatement" || nodeType === "Conditional") && condition) {
    // A revert that is always taken fails the first test that gets there, which shows nothing.
    const effects =
      node.trueBody?.nodeType === "RevertStatement" ? (["never"] as const) : (["never", "always"] as const);
    return effects.map((effect) => [condition, effect]);
  }
  if (operator === "||" || operator === "&&") {
    return [node.leftExpression, node.rightExpression].flatMap((operand): Target[] =>
      operand && operand.operator !== operator ? [[operand, operator === "||" ? "never" : "always"]] : [],
    );
  }
  if (nodeType !== "ExpressionStatement" || !expression || expression.nodeType === "Assignment") return [];
  const callee = expression.expression?.name ?? expression.expression?.memberName ?? "";
  const onlyChecks = /^_?(require|authorize|check|verify)/.test(callee);
  return [[node, onlyChecks ? "unchecked" : "undone"]];
}

function descendants(value: unknown): AstNode[] {
  if (typeof value !== "object" || value === null) return [];
  const below = Object.values(value).flatMap(descendants);
  return "nodeType" in value ? [value as AstNode, ...below] : below;
}
