import type { AnyNode } from "acorn";
import { type Binding, type Listener, parseScript, type Scope, type Variable } from "../parser";

/** A text cut into tokens, as parallel lists. */
export interface Tokens {
  text: string;
  starts: number[];
  ends: number[];
  /** The same number for the same token in either text. Every declared variable has `VARIABLE`. */
  ids: number[];
  /** Which variable a token is, by its index. */
  bindings: (Binding | undefined)[];
}

const VARIABLE = 0;
const LABEL = 1;
/** A longer string or comment is cut into words, so that a change in it is shown by itself. */
const LONG_TOKEN = 80;
const WORD = /[\p{L}\p{N}_$-]+|\s+|[^]/gu;

/** Numbers the tokens of the texts that are to be compared. */
export class Tokeniser {
  private readonly ids = new Map<string, number>();

  /** @param rename Is applied to each token before it is numbered. */
  tokenise(text: string, isScript: boolean, rename: (text: string) => string = String): Tokens {
    const tokens: Tokens = { text, starts: [], ends: [], ids: [], bindings: [] };
    const push = (
      start: number,
      end: number,
      id = this.idOf(text.slice(start, end), rename),
      binding?: Binding,
    ): void => {
      tokens.starts.push(start);
      tokens.ends.push(end);
      tokens.ids.push(id);
      tokens.bindings.push(binding);
    };
    const pushWords = (start: number, end: number): void => {
      for (const { 0: word, index } of text.slice(start, end).matchAll(WORD))
        push(start + index, start + index + word.length);
    };

    const [reading, another] = isScript ? parseScript(text, () => new TokenCollector()) : [];
    if (!reading || another) pushWords(0, text.length);
    else {
      const { bounds, labels, variables } = reading;
      variables.sort((a, b) => a.start - b.start);
      for (let index = 0, next = 0; index < bounds.length; index += 2) {
        const [start = 0, end = 0] = [bounds[index], bounds[index + 1]];
        while ((variables[next]?.start ?? Infinity) < start) next++;
        const variable = variables[next]?.start === start && end > start ? variables[next] : undefined;
        const binding = variable?.scope.find(variable.name);
        if (end > start && labels.has(start)) push(start, end, LABEL);
        else if (binding) push(start, end, VARIABLE, binding);
        else if (end - start > LONG_TOKEN) pushWords(start, end);
        else push(start, end);
      }
    }
    return tokens;
  }

  private idOf(written: string, rename: (text: string) => string): number {
    const token = written.length < 8 ? written : rename(written);
    let id = this.ids.get(token);
    if (id === undefined) this.ids.set(token, (id = this.ids.size + LABEL + 1));
    return id;
  }
}

class TokenCollector implements Listener {
  /** The start and end of each token and comment. */
  readonly bounds: number[] = [];
  readonly variables: Variable[] = [];
  readonly labels = new Set<number>();
  readonly options: Listener["options"] = {
    onToken: ({ start, end }) => this.add(start, end),
    onComment: (_block, _text, start, end) => this.add(start, end),
    // A line break can end a statement, so it is a token where it does.
    onInsertedSemicolon: () => this.add(this.bounds.at(-1) ?? 0, this.bounds.at(-1) ?? 0),
  };

  onNode(node: AnyNode, scope: Scope): void {
    if ("label" in node && node.label) this.labels.add(node.label.start);
    // In `export { a as b }`, the first name is a variable's.
    if (node.type === "ExportSpecifier" && node.local.type === "Identifier" && node.local.start < node.exported.start) {
      this.variables.push({ start: node.local.start, name: node.local.name, scope });
    }
  }

  private add(start: number, end: number): void {
    this.bounds.push(start, end);
  }
}
