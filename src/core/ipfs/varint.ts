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

export function encodeVarints(values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.reduce((sum, value) => sum + varintLength(value), 0));
  values.reduce((offset, value) => writeVarint(bytes, offset, value), 0);
  return bytes;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A cursor over untrusted bytes, which never reads past their end. */
export class ByteReader {
  offset = 0;
  private readonly bytes: Buffer;

  constructor(bytes: Uint8Array) {
    this.bytes = asBuffer(bytes);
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

  take(length: number): Buffer {
    if (length > this.bytes.length - this.offset) throw new MalformedBytes("it ends early");
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  rest(): Buffer {
    return this.take(this.bytes.length - this.offset);
  }
}
