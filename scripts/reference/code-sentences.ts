import ts from "typescript";

/** What the source says where it gives a code. A value that is known only at run time reads as "…". */
export interface Sentences {
  messages: string[];
  remedies: string[];
}

const UNKNOWN = "…";

/** Reads the `message` and the `remedy` that stand beside a code, as arguments or as properties. */
export function sentencesAt(code: ts.Node, checker: ts.TypeChecker): Sentences {
  let holder = code.parent;
  while (ts.isConditionalExpression(holder) || ts.isParenthesizedExpression(holder)) holder = holder.parent;
  if (ts.isPropertyAssignment(holder)) holder = holder.parent;

  function named(node: ts.Node, name: string): ts.Node | undefined {
    if (ts.isObjectLiteralExpression(node)) {
      const property = node.properties.find((one) => one.name?.getText() === name);
      return property && ts.isPropertyAssignment(property) ? property.initializer : property;
    }
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return undefined;
    const parameters = checker.getResolvedSignature(node)?.parameters ?? [];
    const given = [...(node.arguments ?? [])];
    const options = given.find(ts.isObjectLiteralExpression);
    return given[parameters.findIndex((one) => one.name === name)] ?? (options && named(options, name));
  }

  function textsOf(node: ts.Node | undefined): string[] {
    if (!node) return [];
    if (ts.isStringLiteralLike(node)) return [node.text];
    if (ts.isParenthesizedExpression(node)) return textsOf(node.expression);
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(textsOf);
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.map(({ expression, literal }) => {
        const [only = UNKNOWN, other] = textsOf(expression);
        return (other === undefined ? only : UNKNOWN) + literal.text;
      });
      return [node.head.text + spans.join("")];
    }
    const symbol = ts.isShorthandPropertyAssignment(node)
      ? checker.getShorthandAssignmentValueSymbol(node)
      : checker.getSymbolAtLocation(node);
    const declared = (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
      ?.valueDeclaration;
    return declared && ts.isVariableDeclaration(declared) ? textsOf(declared.initializer) : [];
  }

  return { messages: textsOf(named(holder, "message")), remedies: textsOf(named(holder, "remedy")) };
}
