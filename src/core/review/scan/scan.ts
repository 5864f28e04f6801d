import { type Fact, keyOf, type Span, type Tally } from "../tally";

export type Via = "script" | "preload" | "importmap" | "import" | "frame" | "redirect" | "style" | "form";

export interface Reference {
  /** As it is written, with entities and escapes undone. */
  url: string;
  via: Via;
  /** What tells two loads of one URL apart: an integrity check, or the path that a rule sends there. */
  condition?: string;
  place: Span;
}

export interface ScanOptions {
  /** Puts the later build's chunk names in the earlier one's text. */
  rename?: (text: string) => string;
  /** The inline scripts that this page had in the earlier build. */
  earlierScripts?: string[][];
}

/** What is learnt of one file while it is read. Its facts go straight to the tally. */
export class Scan {
  readonly references: Reference[] = [];
  /** Every `<base href>`. */
  readonly bases = new Set<string>();
  /** Each Content-Security-Policy that a browser would apply. */
  readonly policies: string[] = [];
  /** The addresses of the service workers that it registers. */
  readonly registers: string[] = [];
  /** Each inline script, in the pieces that `splitInlineScript` gives. */
  readonly inlineScripts: string[][] = [];
  /** The data that its inline scripts push to Next's two queues. */
  readonly queues = { flight: [] as unknown[], scripts: [] as unknown[] };
  /** Undefined unless the file is text that was read. */
  text: string | undefined;
  /** Undefined unless the file is WebAssembly. */
  wasmDigest: string | undefined;
  /** Whether the file is binary data of no known format. */
  isOpaque = false;
  /** Whether the file does what only a service worker can. */
  actsAsWorker = false;
  /** Why part of the file could not be read, and may hide more. */
  unchecked: string | undefined;
  readonly rename: (text: string) => string;
  readonly earlierScripts: string[][];
  private readonly noted = new Set<string>();

  constructor(
    readonly path: string,
    private readonly tally: Tally,
    { rename = String, earlierScripts = [] }: ScanOptions = {},
  ) {
    this.rename = rename;
    this.earlierScripts = earlierScripts;
  }

  /** @param once For a second reading of some text, which must not count again what the first found. */
  note(fact: Fact, place: Span, once = false): void {
    // A digest that code then puts after "0x" is a use of another sort.
    const key = keyOf(fact) + (fact.bare ? " bare" : "");
    if (once && this.noted.has(key)) return;
    if (this.tally.add(fact, this.path, place)) this.noted.add(key);
    else this.unchecked = "the build has more values than can be counted";
  }
}
