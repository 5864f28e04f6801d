/** "1 file", "2,000 files". It avoids `toLocaleString`, whose first use takes longer than packing a small site. */
export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const power = Math.min(Math.floor(Math.log10(bytes * 1.0005) / 3), 4);
  const value = bytes / 1000 ** power;
  return `${value.toFixed(value < 99.95 ? 1 : 0)} ${["kB", "MB", "GB", "TB"][power - 1]}`;
}
