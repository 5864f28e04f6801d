// Elements that React is told to make. Next sends them as "flight" rows: in a page's inline scripts, and in .txt files.
import { base64ToBytes, bytesToLatin1, concatBytes, utf8ToBytes } from "../../text/bytes";
import { decodeText } from "../../text/text";
import { parseScript } from "../parser";
import { unlessInvalid } from "./constants";

export interface ReactElement {
  /** Undefined for a component. */
  tag: string | undefined;
  /** The props whose values are known strings. `dangerouslySetInnerHTML` is its `__html`. */
  props: Record<string, string | undefined>;
}

/** A row's id, and for a row that is not a line of JSON, the length of its content. */
const ROW_START = /([^:]*):(?:[TAOobUSsLlGgMmV]([\da-f]*),)?/y;
/** Another row, or a path into one. */
const REFERENCE = /^\$L?([\da-f]+)(:.*)?$/;
/** References can repeat a row without end, so what they give is limited to so many times the size of the rows. */
const MAX_GROWTH = 32;

/** Whether it is a script element, or a component that acts as Next's `<Script>`. A build does not keep that name. */
export function isScript({ tag, props }: ReactElement): boolean {
  if (tag !== undefined) return tag.toLowerCase() === "script";
  const { strategy = "", src = "" } = props;
  return /Interactive$|^lazyOnload$|^worker$/.test(strategy) || isScriptName(src) || isCode(contentOf(props));
}

export function contentOf({ dangerouslySetInnerHTML, children }: ReactElement["props"]): string {
  return dangerouslySetInnerHTML ?? children ?? "";
}

export function isScriptName(url = ""): boolean {
  return /\.m?js(\?|$)/.test(url);
}

/** The elements in the data that a page's inline scripts push to Next's two queues. */
export function elementsInQueues({ flight, scripts }: { flight: unknown[]; scripts: unknown[] }): ReactElement[] {
  const chunks = flight.filter(Array.isArray).flatMap(([type, chunk]) => {
    if (typeof chunk !== "string") return [];
    return [(type === 3 && unlessInvalid(base64ToBytes, chunk)) || utf8ToBytes(chunk)];
  });
  const early = scripts
    .filter(Array.isArray)
    .map(([src, props]) => ({ tag: "script", props: propsOf({ src, ...props }) }));
  return [...early, ...elementsInFlight(concatBytes(chunks))];
}

export function elementsInFlight(bytes: Uint8Array): ReactElement[] {
  const elements: ReactElement[] = [];
  const rows = new Map<number, unknown>();
  const stack: unknown[] = [];
  for (const { id, text, isJson } of readRows(bytes)) {
    // These hints have React load a script at once.
    const isHint = isJson && /^H[XM]/.test(text);
    const value = isJson ? unlessInvalid(JSON.parse, isHint ? text.slice(2) : text) : text;
    if (isHint) elements.push({ tag: "script", props: propsOf({ src: [value].flat()[0] }) });
    else rows.set(id, value);
    stack.push(value);
  }

  let room = MAX_GROWTH * bytes.length;
  function resolve(value: unknown): unknown {
    if ((room -= typeof value === "string" ? value.length + 1 : 1) < 0) throw new RangeError();
    const [, id, path = ""] = (typeof value === "string" && REFERENCE.exec(value)) || [];
    if (id === undefined) return typeof value === "string" ? value.replace(/^\$(?=\$)/, "") : value;
    let target = rows.get(parseInt(id, 16));
    for (const key of path.split(":").slice(1))
      target = Object(target)[key === "props" && Array.isArray(target) ? 3 : key];
    return resolve(target);
  }
  while (stack.length > 0) {
    const value = stack.pop();
    if (typeof value !== "object" || value === null) continue;
    for (const child of Object.values(value)) stack.push(child);
    if (!Array.isArray(value) || value[0] !== "$") continue;
    const tag = resolve(value[1]);
    elements.push({ tag: typeof tag === "string" ? tag : undefined, props: propsOf(resolve(value[3]), resolve) });
  }
  return elements;
}

function* readRows(bytes: Uint8Array): Generator<{ id: number; text: string; isJson: boolean }> {
  // Lengths are in bytes.
  const raw = bytesToLatin1(bytes);
  for (let offset = 0; offset < raw.length;) {
    ROW_START.lastIndex = offset;
    const [head, id = "", length] = ROW_START.exec(raw) ?? [];
    if (head === undefined) return;
    const start = offset + head.length;
    const end = length === undefined ? raw.indexOf("\n", start) + 1 || raw.length : start + parseInt(`0${length}`, 16);
    yield { id: parseInt(id, 16), text: decodeText(bytes.subarray(start, end)), isJson: length === undefined };
    offset = end;
  }
}

function propsOf(written: unknown, resolve = (value: unknown) => value): ReactElement["props"] {
  const entries = Object.entries(typeof written === "object" ? (written ?? {}) : {}).flatMap(([name, given]) => {
    const value = name === "dangerouslySetInnerHTML" ? resolve(Object(resolve(given)).__html) : resolve(given);
    // Next joins the strings of a list.
    const parts = Array.isArray(value) ? value.map((part) => resolve(part)) : [value];
    return parts.every((part) => typeof part === "string") ? [[name, parts.join("")]] : [];
  });
  return Object.fromEntries(entries);
}

/** Whether a component's text would call or assign something. A label such as "Deposit (beta)" parses too. */
function isCode(text: string): boolean {
  if (!/[(=`]/.test(text) || /^\p{Lu}[\p{L}\d]* \([\p{L}\d %]*\)$/u.test(text)) return false;
  return parseScript(text, () => ({})).length > 0;
}
