/** Thrown by `ByteReader`. Callers turn it into an error that says which input was damaged. */
export class MalformedBytes extends Error {}

export function varintLength(value: number): number {
  let length = 1;
  for (; value >= 128; value = Math.floor(value / 128)) length++;
  return length;
}

/** Returns the offset after the varint. Sizes pass 32 bits, so this divides where it might shift. */
export function writeVarint(target: Uint8Array, offset: number, value: number): number {
  for (; value >= 128; value = Math.floor(value / 128)) target[offset++] = (value % 128) + 128;
  target[offset] = value;
  return offset + 1;
}

export function encodeVarints(values: number[]): Uint8Array {
  const bytes = new Uint8Array(values.reduce((sum, value) => sum + varintLength(value), 0));
  values.reduce((offset, value) => writeVarint(bytes, offset, value), 0);
  return bytes;
}

/** A cursor over untrusted bytes, which never reads past their end. */
export class ByteReader {
  offset = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    // Parts of Node's own subclass are slower to take.
    this.bytes =
      bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  byte(): number {
    const byte = this.bytes[this.offset++];
    if (byte === undefined) throw new MalformedBytes("it ends early");
    return byte;
  }

  /** Values past 2^53 lose precision. All of them are past our limits. */
  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
    throw new MalformedBytes("a number in it never ends");
  }

  take(length: number): Uint8Array {
    if (length > this.bytes.length - this.offset) throw new MalformedBytes("it ends early");
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.offset);
  }
}
