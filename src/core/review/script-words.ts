import { parse, type Token, tokTypes } from "acorn";

export interface Word {
  /** A string's value, a name, or a piece of punctuation. */
  text: string;
  isString: boolean;
}

/** A script's tokens, with no comments and with escapes undone. If it does not parse, those before the fault. */
export function tokenise(code: string): { words: Word[]; complete: boolean } {
  const words: Word[] = [];
  const onToken = (token: Token): void => {
    const { type, value } = token as Token & { value?: unknown };
    if (type === tokTypes.backQuote) return;
    const isString = type === tokTypes.string || type === tokTypes.template;
    words.push({ text: typeof value === "string" ? value : type.label, isString });
  };
  const parsesAs = (sourceType: "script" | "module"): boolean => {
    try {
      parse(code, { ecmaVersion: "latest", sourceType, allowReturnOutsideFunction: true, onToken });
      return true;
    } catch {
      return false;
    }
  };

  const classic = parsesAs("script");
  // Only these split into other tokens in a module, so where there is one of them both readings count.
  const module = (!classic || /<!--|\bawait\s*\//.test(code)) && parsesAs("module");
  return { words, complete: classic || module };
}
