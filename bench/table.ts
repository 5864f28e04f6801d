import { markdownTable } from "../scripts/committed-file";

/** Markdown with a label first in each row, and then figures, which are aligned right. */
export function figureTable(header: string[], rows: (string | number)[][]): string {
  const align = header.map((_, column) => (column === 0 ? "---" : "---:"));
  return markdownTable(header, rows, align);
}

export function printTable(header: string[], rows: (string | number)[][]): void {
  console.log(`\n${figureTable(header, rows)}`);
}
