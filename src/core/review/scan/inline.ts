// A generator writes other data into the inline scripts of each page and each build, so data is told from code here.
import type { AnyNode } from "acorn";
import { type Listener, parseScript } from "../parser";
import { CONTEXT_LENGTH } from "../tally";

export interface InlineScript {
  /** The script cut into code and data by turns. The first piece and the last are code. */
  pieces: string[];
  /** The value of each piece of data. */
  values: unknown[];
}

interface Datum {
  start: number;
  end: number;
  value: unknown;
}

/** SvelteKit names a variable after the build's version. */
const BUILD_VARIABLE = /^__sveltekit_\w+$/;
/** What serializers write for the values that JSON lacks. */
const DATA_NAMES = new Set(["undefined", "NaN", "Infinity"]);
const DATA_CLASSES = new Set(["Date", "Map", "Set"]);
/** Of an earlier page's scripts, so many are compared with each new one. */
const MAX_COMPARED = 64;

export function splitInlineScript(code: string): InlineScript {
  const [reading, another] = parseScript(code, () => new DataListener());
  const data = reading && !another ? reading.data : [];
  const bounds = [0, ...data.flatMap(({ start, end }) => [start, end])];
  return {
    pieces: bounds.map((start, index) => code.slice(start, bounds[index + 1])),
    values: data.map(({ value }) => value),
  };
}

/** The same text for two scripts that differ only in their data. */
export function shapeOf(pieces: string[]): string {
  return JSON.stringify(pieces.filter((_, index) => index % 2 === 0));
}

/** Where a script departs from the earlier one that is most like it: in its code if that differs, or else in its data. */
export function departure(pieces: string[], earlier: string[][]): number {
  const offsets = earlier.slice(0, MAX_COMPARED).map((other) => {
    const differs = (index: number): boolean => pieces[index] !== other[index];
    const inCode = pieces.findIndex((_, index) => index % 2 === 0 && differs(index));
    const at = inCode >= 0 ? inCode : pieces.findIndex((piece, index) => differs(index) && !BUILD_VARIABLE.test(piece));
    const [piece = "", otherPiece = ""] = [pieces[at], other[at]];
    let common = 0;
    while (common < piece.length && piece[common] === otherPiece[common]) common++;
    return pieces.slice(0, Math.max(at, 0)).reduce((sum, { length }) => sum + length, common);
  });
  // A short common start is chance.
  return Math.max(0, ...offsets.filter((offset) => offset > CONTEXT_LENGTH));
}

/** Finds the largest expressions that are made of literals alone. */
class DataListener implements Listener {
  readonly data: Datum[] = [];
  private readonly values = new WeakMap<AnyNode, unknown>();

  onNode(node: AnyNode): void {
    const datum = this.evaluate(node);
    if (!datum) return;
    const { start, end } = node;
    while ((this.data.at(-1)?.start ?? -1) >= start) this.data.pop();
    this.data.push({ start, end, ...datum });
    // A variable's name may vary like data, but what holds the variable is code.
    if (node.type !== "Identifier" || DATA_NAMES.has(node.name)) this.values.set(node, datum.value);
  }

  private evaluate(node: AnyNode): { value: unknown } | undefined {
    const from = (parts: (AnyNode | null)[], make: (values: unknown[]) => unknown): { value: unknown } | undefined =>
      parts.every((part) => !part || this.values.has(part))
        ? { value: make(parts.map((part) => part && this.values.get(part))) }
        : undefined;
    switch (node.type) {
      case "Literal":
        return node.regex ? undefined : { value: node.value };
      case "TemplateElement":
        return { value: node.value.cooked };
      case "TemplateLiteral":
        return node.expressions.length === 0 ? from(node.quasis, ([text]) => text) : undefined;
      case "Identifier":
        return DATA_NAMES.has(node.name) || BUILD_VARIABLE.test(node.name) ? { value: undefined } : undefined;
      case "UnaryExpression":
        return from([node.argument], () => undefined);
      case "NewExpression":
        return node.callee.type === "Identifier" && DATA_CLASSES.has(node.callee.name)
          ? from(node.arguments, () => undefined)
          : undefined;
      case "ArrayExpression":
        return from(node.elements, (values) => values);
      case "ObjectExpression": {
        const plain = node.properties.flatMap((each) => (each.type === "Property" && !each.computed ? [each] : []));
        if (plain.length < node.properties.length) return undefined;
        const keys = plain.map(({ key }) => (key.type === "Identifier" ? key.name : this.values.get(key)));
        const parts = plain.map(({ value }) => value);
        return from(parts, (values) => Object.fromEntries(keys.map((key, index) => [key, values[index]])));
      }
    }
    return undefined;
  }
}
