import {
  type DefaultTreeAdapterTypes as Html,
  defaultTreeAdapter,
  html as htmlNames,
  parse as parseHtml,
} from "parse5";
import { CONTEXT_LENGTH, type Span, wholeSpan } from "../tally";
import { digestOf, scanJson, scanValues } from "./values";
import type { Scan, Via } from "./scan";
import { departure, shapeOf, splitInlineScript } from "./inline";
import { contentOf, elementsInQueues, isScript, type ReactElement } from "./react";
import { scanScript } from "./script";

/** Markup can be in a string in a script in markup, and so on. */
const MAX_NESTING = 8;
/** The parser's time for each tag grows with the number that are open, and misnested tags multiply themselves. */
const MAX_ELEMENTS = { open: 512, all: 250_000 };
const FRAME_ATTRIBUTES = new Map([
  ["iframe", "src"],
  ["frame", "src"],
  ["embed", "src"],
  ["object", "data"],
]);
/** CDATA, a comment, an instruction, a document type, or the start of a tag. */
const XML_TOKEN =
  /<!\[CDATA\[.*?(?:]]>|$)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!DOCTYPE(?:"[^"]*"|'[^']*'|[^"'>[]){0,999}>?|<\/?/gs;
/** Of the elements that React is told to make, these can load or run something. */
const ACTIVE_TAG = /^(script|i?frame|embed|object|form|base|link|meta)$/i;
const RUNNABLE_TYPE = /^$|^module$|(java|ecma|j|live)script/;

/** Parses a page as a browser would. */
export function scanHtml(scan: Scan, html: string, nesting = 0): void {
  if (nesting > MAX_NESTING) throw new RangeError();
  const stack: Html.Node[] = [parseWithinLimits(html)];
  // The copies that the parser makes of a misnested tag share its attributes.
  const scanned = new Set<Html.Element["attrs"]>();
  let afterScript = false;
  for (let node; (node = stack.pop());) {
    if ("value" in node) scanValues(scan, node.value, { prose: true });
    if ("tagName" in node) {
      const tag = localName(node.tagName);
      if (!scanned.has(node.attrs)) scanElement(scan, node, nesting, afterScript);
      scanned.add(node.attrs);
      afterScript ||= tag === "script";
      if (tag === "script" || tag === "style") continue;
    }
    if ("content" in node) stack.push((node as Html.Template).content);
    if ("childNodes" in node) for (const child of node.childNodes.toReversed()) stack.push(child);
  }
  if (nesting === 0) scanReactElements(scan, elementsInQueues(scan.queues));
}

/** Inside `<svg>`, and with names that it does not know, the HTML parser reads markup as XML does. */
export function scanXml(scan: Scan, xml: string): void {
  const markup = xml.replace(XML_TOKEN, (token) => {
    // A document type's declarations, or an XSL style sheet, can make up an element that is nowhere in the text.
    if (/^<!DOCTYPE.*[^>]$|^<\?xml-stylesheet.*(xsl|\/xml)/s.test(token)) scan.unchecked = "it has entities or XSL";
    if (token.startsWith("<![")) return token;
    return /^<[!?]/.test(token) ? "" : `${token}xml:`;
  });
  scanHtml(scan, `<svg>${markup}`);
}

/** Scans a script, and the markup in it that loads or holds another. False if it does not parse. */
export function scanCode(scan: Scan, code: string, nesting = 0): boolean {
  const readings = scanScript(scan, code);
  for (const { strings, elements } of readings ?? []) {
    for (const html of strings) scanHtml(scan, html, nesting + 1);
    scanReactElements(scan, elements, nesting + 1);
  }
  return readings !== undefined;
}

/** Scans each as the element that it becomes. */
export function scanReactElements(scan: Scan, elements: ReactElement[], nesting = 1): void {
  if (nesting > MAX_NESTING && elements.length > 0) throw new RangeError();
  for (const described of elements) {
    const tag = isScript(described) ? "script" : (described.tag ?? "");
    const { dangerouslySetInnerHTML: html, ...props } = described.props;
    if (html && tag !== "script") scanHtml(scan, tag === "style" ? `<style>${html}` : html, nesting + 1);
    if (!ACTIVE_TAG.test(tag)) continue;
    const attrs = Object.entries(props).flatMap(([name, value = ""]) =>
      name === "children" ? [] : { name: name === "httpEquiv" ? "http-equiv" : name.toLowerCase(), value },
    );
    const element = defaultTreeAdapter.createElement(tag, htmlNames.NS.HTML, attrs);
    defaultTreeAdapter.insertText(element, contentOf(described.props));
    scanElement(scan, element, nesting, false);
  }
}

function parseWithinLimits(html: string): Html.Document {
  const elements = { open: 0, all: 0 };
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    // Finding a node's place among its siblings is slow, and the order in a broken table tells nothing.
    insertBefore: defaultTreeAdapter.appendChild,
    insertTextBefore: defaultTreeAdapter.insertText,
    onItemPop: () => void elements.open--,
    onItemPush: () => void elements.open++,
    createElement(...element) {
      if (elements.open > MAX_ELEMENTS.open || ++elements.all > MAX_ELEMENTS.all) throw new RangeError();
      return defaultTreeAdapter.createElement(...element);
    },
  };
  return parseHtml(html, { treeAdapter });
}

function scanElement(scan: Scan, element: Html.Element, nesting: number, afterScript: boolean): void {
  const tag = localName(element.tagName);
  const values = (name: string): string[] =>
    element.attrs.filter((attribute) => localName(attribute.name) === name).map(({ value }) => value);
  const word = (name: string): string => (element.attrs.find((a) => a.name === name)?.value ?? "").trim().toLowerCase();
  const placeOf = (name: string, value: string, within = wholeSpan(value)): Span => {
    if (within.start > CONTEXT_LENGTH) return within;
    const opening = `<${tag.slice(0, CONTEXT_LENGTH)} ${name}="`;
    return {
      text: `${opening}${within.text}">`,
      start: opening.length + within.start,
      end: opening.length + within.end,
    };
  };
  const add = (name: string, via: Via): void => {
    const integrity = values("integrity").join();
    const condition = integrity && digestOf(integrity);
    for (const url of values(name)) scan.references.push({ url, via, condition, place: placeOf(name, url) });
  };
  const text = (): string => element.childNodes.map((child) => ("value" in child ? child.value : "")).join("");

  if (tag === "script") {
    add("src", "script");
    add("href", "script");
    if (word("type") === "importmap") scanImportMap(scan, text());
    else if (RUNNABLE_TYPE.test(word("type"))) scanInline(scan, "inline script", text(), nesting);
    else if (!scanJson(scan, text())) scanValues(scan, text(), { prose: true });
  } else if (tag === "style") {
    scanStyle(scan, text());
  } else if (tag === "link") {
    const forCode = /preload|prefetch/.test(word("rel")) && /script|worker|worklet/.test(word("as"));
    if (forCode || word("rel").includes("modulepreload")) add("href", "preload");
    if (word("rel").includes("stylesheet")) add("href", "style");
  } else if (tag === "base") {
    for (const href of values("href")) {
      scan.bases.add(href);
      scan.note({ kind: "page", value: `<base href="${href}">` }, placeOf("href", href));
    }
  } else if (tag === "meta" && word("http-equiv") === "refresh") {
    const [content = ""] = values("content");
    const url = /^[\s\d.]*[;,]?\s*(?:url\s*=\s*)?["']?([^"']*)/i.exec(content)?.[1];
    if (url) scan.references.push({ url, via: "redirect", place: placeOf("content", content) });
  } else if (tag === "meta" && values("http-equiv")[0]?.toLowerCase() === "content-security-policy") {
    // A browser heeds it only in the head, and only for what follows it.
    const policy = (values("content")[0] ?? "").trim().replace(/\s+/g, " ");
    if (nesting === 0 && element.parentNode?.nodeName === "head") {
      scan.policies.push(afterScript ? `${policy} (after a script)` : policy);
    }
  } else if (element.attrs.length > 0) {
    add(FRAME_ATTRIBUTES.get(tag) ?? "", "frame");
    add(tag === "form" ? "action" : "formaction", "form");
  }

  for (const { name, value } of element.attrs) {
    const inUrl = codeInUrl(value);
    if (inUrl) scanInline(scan, "javascript: URL", inUrl, nesting);
    else if (/^on[a-z]{3,}$/.test(name)) scanInline(scan, `${name} handler`, value, nesting);
    else if (name === "style") scanStyle(scan, value);
    else if (name === "srcdoc") scanHtml(scan, value, nesting + 1);
    else scanValues(scan, value, { locate: (match) => placeOf(name, value, match) });
  }
}

function scanInline(scan: Scan, value: string, written: string, nesting: number): void {
  const code = written.trim();
  if (code === "") return;
  if (!scanCode(scan, code, nesting)) {
    scan.unchecked = `its ${value} does not parse`;
    scanValues(scan, code, { prose: true });
  }
  const renamed = scan.rename(code);
  const { pieces, values } = splitInlineScript(code);
  scan.inlineScripts.push(pieces.map((piece) => scan.rename(piece)));
  const queue = /__next_([fs])\b/.exec(code)?.[1];
  if (queue) for (const value of values) scan.queues[queue === "f" ? "flight" : "scripts"].push(value);

  const fact = {
    kind: "page",
    value,
    key: digestOf(value + renamed),
    shape: digestOf(value + shapeOf(pieces)),
  } as const;
  scan.note(fact, { text: code, start: departure(pieces, scan.earlierScripts), end: code.length });
}

function scanImportMap(scan: Scan, json: string): void {
  // A browser ignores one that is not JSON too.
  if (!scanJson(scan, json)) return;
  const { imports, scopes } = (JSON.parse(json) ?? {}) as { imports?: object; scopes?: Record<string, object> };
  for (const map of [imports, ...Object.values(scopes ?? {})]) {
    for (const url of Object.values(map ?? {})) {
      if (typeof url === "string") scan.references.push({ url, via: "importmap", place: wholeSpan(url) });
    }
  }
}

function localName(name: string): string {
  return name.slice(name.lastIndexOf(":") + 1).toLowerCase();
}

function codeInUrl(value: string): string | undefined {
  const url = /^[\0- ]*j/i.test(value) && URL.canParse(value) ? new URL(value) : undefined;
  if (url?.protocol !== "javascript:") return undefined;
  const code = url.href.slice(url.protocol.length);
  return code.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** A string or an unquoted `url()`, in which no comment starts, or else a comment. */
const TOKEN =
  /\\.|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|url\(\s*[^\s"')][^)]*|\/\*.*?(?:\*\/|$)/gis;
const ESCAPE = /\\(?:([\da-f]{1,6})\s?|\r?\n|(.))/gis;
const IMPORT = /@import\s*(?:url\(\s*)?(?:"([^"]*)|'([^']*)|([^\s);]+))/gi;

export function scanStyle(scan: Scan, css: string): void {
  const text = css
    .replace(TOKEN, (token) => (token.startsWith("/*") ? " " : token))
    .replace(ESCAPE, (_, hex?: string, character = "") =>
      hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : character,
    );
  scanValues(scan, text, { prose: true });
  for (const { 0: whole, 1: double, 2: single, 3: bare = "", index } of text.matchAll(IMPORT)) {
    const place = { text, start: index, end: index + whole.length };
    scan.references.push({ url: double ?? single ?? bare, via: "style", place });
  }
}
