/** A map that drops what was least recently used once its entries' weights pass a limit. */
export class Lru<Value> {
  private readonly entries = new Map<string, { value: Value; weight: number }>();
  private weight = 0;

  constructor(
    private readonly maxWeight: number,
    private readonly onDrop?: (value: Value) => void,
  ) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  set(key: string, value: Value, weight = 1): void {
    this.delete(key);
    this.entries.set(key, { value, weight });
    this.weight += weight;
    if (this.weight <= this.maxWeight) return;
    for (const [oldest, entry] of this.entries) {
      this.delete(oldest);
      this.onDrop?.(entry.value);
      if (this.weight <= this.maxWeight) return;
    }
  }

  *values(): Generator<Value> {
    for (const { value } of this.entries.values()) yield value;
  }

  clear(): void {
    for (const [key, { value }] of this.entries) {
      this.delete(key);
      this.onDrop?.(value);
    }
  }

  delete(key: string): void {
    this.weight -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }
}
