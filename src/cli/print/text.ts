import { escapeInvisible } from "../../core/text/text";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Style = keyof typeof COLOURS;

/** Text with styles. It holds no escape codes, so all of it can be made safe at the moment that it is written. */
export type Text = string | { style: Style; text: Text } | Text[];

const styled = (style: Style) => (text: Text) => ({ style, text });
export const bold = styled("bold");
export const dim = styled("dim");
export const red = styled("red");
export const green = styled("green");
export const yellow = styled("yellow");
export const cyan = styled("cyan");

// These are not literals, for which V8 would load Unicode's tables at every start, and most output is ASCII.
const DOUBLE_WIDTH = String.raw`[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]`;
const NO_WIDTH = String.raw`[\p{Mn}\p{Me}\p{Cf}]`;

const every = (characters: string): RegExp => new RegExp(characters, "gu");

export function render(text: Text, colour: boolean, clean: (text: string) => string = escapeInvisible): string {
  if (typeof text === "string") return clean(text);
  if (Array.isArray(text)) return text.map((part) => render(part, colour, clean)).join("");
  const inner = render(text.text, colour, clean);
  return colour && inner ? `\x1b[${COLOURS[text.style]}m${inner}\x1b[0m` : inner;
}

/** The columns that the text takes in a terminal. */
export function width(text: Text): number {
  const plain = render(text, false);
  if (/^[ -~]*$/.test(plain)) return plain.length;
  const wide = plain.match(every(DOUBLE_WIDTH)) ?? [];
  return [...plain.replace(every(NO_WIDTH), "")].length + wide.length;
}

/** Lines up cells in columns. A row's last cell may run past its column. */
export function table(rows: Text[][]): Text[] {
  const trimmed = rows.map((row) => row.slice(0, row.findLastIndex((cell) => width(cell) > 0) + 1));
  const widths: number[] = [];
  for (const row of trimmed) {
    row.slice(0, -1).forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, width(cell))));
  }
  return trimmed.map((row) =>
    row.map((cell, column) =>
      column === row.length - 1 ? cell : [cell, " ".repeat((widths[column] ?? 0) - width(cell) + 2)],
    ),
  );
}

export type Field = [label: string, value: Text | false | undefined];

/** Labelled values, one a line. A value that is missing leaves its line out. */
export function fields(rows: Field[]): Text[] {
  return table(rows.flatMap(([label, value]) => (value ? [[dim(label), value]] : [])));
}

export function indent(lines: Text[]): Text[] {
  return lines.map((line) => ["  ", line]);
}
