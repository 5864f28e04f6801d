/**
 * A map that drops what has not been used lately once its entries' weights would pass a limit. A hit only marks its
 * entry, which then gets a second chance: moving it would have V8 rebuild the map's table as long-lived garbage.
 */
export class Lru<Value> {
  private readonly entries = new Map<string, { value: Value; weight: number; used: boolean }>();
  private weight = 0;

  constructor(
    private readonly maxWeight: number,
    private readonly onDrop?: (value: Value) => void,
  ) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.used = true;
    return entry?.value;
  }

  set(key: string, value: Value, weight = 1): void {
    this.delete(key);
    for (const [oldest, entry] of this.entries) {
      if (this.weight + weight <= this.maxWeight) break;
      if (entry.used) {
        entry.used = false;
        this.entries.delete(oldest);
        this.entries.set(oldest, entry);
      } else {
        this.delete(oldest);
        this.onDrop?.(entry.value);
      }
    }
    this.entries.set(key, { value, weight, used: false });
    this.weight += weight;
  }

  *values(): Generator<Value> {
    for (const { value } of this.entries.values()) yield value;
  }

  clear(): void {
    for (const value of this.values()) this.onDrop?.(value);
    this.entries.clear();
    this.weight = 0;
  }

  delete(key: string): void {
    this.weight -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }
}
