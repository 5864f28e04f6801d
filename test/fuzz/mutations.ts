import fc from "fast-check";

type Edit = (input: Buffer) => Buffer;

/** Bytes that end, continue or overflow a length, and that break or mark an encoding. */
const AWKWARD = "00 7f 80 ff 0d 0a efbbbf fffe feff eda080 e280ae f09f92a9 ffffffff0f ffffffffffffffffff01 8000"
  .split(" ")
  .map((hex) => Buffer.from(hex, "hex"));

/** One of the samples, after a few edits. `words` are the format's keywords, which an edit may insert. */
export function mutated(samples: (string | Uint8Array)[], words: string[] = []): fc.Arbitrary<Buffer> {
  const sample = fc.constantFrom(...samples.map((one) => Buffer.from(one)));
  const share = fc.noBias(fc.nat(9999));
  const place = (input: Buffer, at: number) => Math.floor((at * (input.length + 1)) / 10_000);
  const word = fc.constantFrom(...AWKWARD, ...words.map((text) => Buffer.from(text)));
  const piece = fc.oneof(
    { weight: 6, arbitrary: word },
    { weight: 3, arbitrary: fc.uint8Array({ maxLength: 3 }) },
    {
      weight: 3,
      arbitrary: fc
        .tuple(sample, share, fc.nat(80))
        .map(([from, at, length]) => from.subarray(place(from, at)).subarray(0, length)),
    },
    { weight: 1, arbitrary: fc.tuple(word, fc.nat(3000)).map(([one, times]) => Buffer.alloc(one.length * times, one)) },
  );
  const splice = fc.tuple(share, fc.constantFrom(0, 0, 1, 2, 8, 40), piece).map(
    ([at, removed, added]): Edit =>
      (input) =>
        Buffer.concat([input.subarray(0, place(input, at)), added, input.subarray(place(input, at) + removed)]),
  );
  const flip = fc.tuple(share, fc.nat(7)).map(
    ([at, bit]): Edit =>
      (input) =>
        Buffer.from(input.map((byte, index) => (index === place(input, at) ? byte ^ (1 << bit) : byte))),
  );
  const cut = share.map(
    (at): Edit =>
      (input) =>
        input.subarray(0, place(input, at)),
  );
  const edit = fc.oneof(
    { weight: 6, arbitrary: splice },
    { weight: 4, arbitrary: flip },
    { weight: 1, arbitrary: cut },
  );
  return fc
    .tuple(sample, fc.oneof(fc.array(edit, { minLength: 1, maxLength: 1 }), fc.array(edit, { maxLength: 6 })))
    .map(([input, edits]) => edits.reduce((edited, apply) => apply(edited), input));
}

/** The JSON of `sample`, with one value at any depth replaced or left out. */
export function withOtherValue(sample: object): fc.Arbitrary<Buffer> {
  const paths = (value: any): string[][] =>
    Object(value) === value
      ? Object.keys(value).flatMap((key) => [[key], ...paths(value[key]).map((rest) => [key, ...rest])])
      : [];
  const at = (root: any, path: string[]) => path.reduce((inner, key) => inner[key], root);
  const place = fc.constantFrom(...paths(sample));
  const value = fc.oneof(
    fc.jsonValue(),
    fc.maxSafeNat(),
    fc.constant(undefined),
    place.map((path) => at(sample, path)),
  );
  return fc.tuple(place, value).map(([path, other]) => {
    const copy = structuredClone(sample);
    at(copy, path.slice(0, -1))[path.at(-1)!] = other;
    return Buffer.from(JSON.stringify(copy));
  });
}
