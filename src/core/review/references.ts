import { type DefaultTreeAdapterTypes as Html, parse as parseHtml } from "parse5";
import { tokenise } from "./script-words";

export type Via = "script" | "preload" | "importmap" | "import" | "frame" | "redirect";

export interface Reference {
  /** As it is written, with entities and escapes undone. */
  url: string;
  via: Via;
  integrity?: string;
}

/** Markup can be in a string in a script in markup, and so on. */
const MAX_NESTING = 8;
const FRAME_ATTRIBUTES = new Map([
  ["iframe", "src"],
  ["frame", "src"],
  ["embed", "src"],
  ["object", "data"],
]);
/** CDATA, a comment, an instruction, a document type, or the start of a tag. */
const XML_TOKEN =
  /<!\[CDATA\[.*?(?:]]>|$)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!DOCTYPE(?:"[^"]*"|'[^']*'|[^"'>[]){0,999}>?|<\/?/gs;
const RUNNABLE_TYPE = /^$|^module$|(java|ecma|j|live)script/;
const IMPORTING_CALLS = ["import", "importScripts", "Worker", "SharedWorker"];

/** Collects the addresses from which a page or script loads code, by parsing it as a browser would. */
export class References {
  readonly found: Reference[] = [];
  /** Every `<base href>`. */
  readonly bases = new Set<string>();
  /** False if some part could not be read, and may hide more. */
  complete = true;

  scanHtml(html: string, nesting = 0): void {
    if (nesting > MAX_NESTING) return void (this.complete = false);
    const stack: Html.Node[] = [parseHtml(html)];
    for (let node; (node = stack.pop());) {
      if ("tagName" in node) this.scanElement(node, nesting);
      if ("content" in node) stack.push((node as Html.Template).content);
      if ("childNodes" in node) for (const child of node.childNodes.toReversed()) stack.push(child);
    }
  }

  /** Inside `<svg>`, and with names that it does not know, the HTML parser reads markup as XML does. */
  scanXml(xml: string): void {
    const markup = xml.replace(XML_TOKEN, (token) => {
      // A document type's declarations, or an XSL style sheet, can make up an element that is nowhere in the text.
      if (/^<!DOCTYPE.*[^>]$|^<\?xml-stylesheet.*(xsl|\/xml)/s.test(token)) this.complete = false;
      if (token.startsWith("<![")) return token;
      return /^<[!?]/.test(token) ? "" : `${token}xml:`;
    });
    this.scanHtml(`<svg>${markup}`);
  }

  scanScript(code: string, nesting = 0): void {
    if (!/import|from|Worker|script/i.test(code)) return;
    const { words, complete } = tokenise(code);
    this.complete &&= complete;
    const makesScripts = /createElement\(\s*["'`]script/i.test(code);

    let inImportScripts = false;
    for (const [index, { text, isString }] of words.entries()) {
      if (!isString) {
        inImportScripts = text === "importScripts" || (inImportScripts && (text === "(" || text === ","));
        continue;
      }
      const [last, earlier = ""] = [words[index - 1]?.text, words[index - 2]?.text];
      const imported = last === "import" || last === "from" || (last === "(" && IMPORTING_CALLS.includes(earlier));
      // A bare name is not an address: the import map gives it one.
      if ((imported || inImportScripts) && /[:/\\]/.test(text)) this.found.push({ url: text, via: "import" });
      else if (makesScripts && earlier === "src" && (last === "=" || last === ",")) {
        this.found.push({ url: text, via: "script" });
      } else if (/<script[\s/][^<]*src/i.test(text)) this.scanHtml(text, nesting + 1);
    }
  }

  private scanElement(element: Html.Element, nesting: number): void {
    const tag = localName(element.tagName);
    const values = (name: string): string[] =>
      element.attrs.filter((attribute) => localName(attribute.name) === name).map(({ value }) => value);
    const word = (name: string): string =>
      element.attrs
        .find((a) => a.name === name)
        ?.value.trim()
        .toLowerCase() ?? "";
    const add = (name: string, via: Via): void => {
      for (const url of values(name)) this.found.push({ url, via, integrity: values("integrity").join() });
    };

    if (tag === "script") {
      add("src", "script");
      add("href", "script");
      const code = element.childNodes.map((child) => ("value" in child ? child.value : "")).join("");
      if (word("type") === "importmap") this.scanImportMap(code);
      else if (RUNNABLE_TYPE.test(word("type"))) this.scanScript(code, nesting);
    } else if (tag === "link") {
      const forCode = /preload|prefetch/.test(word("rel")) && /script|worker|worklet/.test(word("as"));
      if (forCode || word("rel").includes("modulepreload")) add("href", "preload");
    } else if (tag === "base") {
      for (const href of values("href")) this.bases.add(href);
    } else if (tag === "meta" && word("http-equiv") === "refresh") {
      const url = /^[\s\d.]*[;,]?\s*(?:url\s*=\s*)?["']?([^"']*)/i.exec(values("content")[0] ?? "")?.[1];
      if (url) this.found.push({ url, via: "redirect" });
    } else {
      add(FRAME_ATTRIBUTES.get(tag) ?? "", "frame");
      for (const html of values("srcdoc")) this.scanHtml(html, nesting + 1);
    }

    for (const { name, value } of element.attrs) {
      const code = name.startsWith("on") ? value : codeInUrl(value);
      if (code) this.scanScript(code, nesting);
    }
  }

  private scanImportMap(json: string): void {
    try {
      const { imports, scopes } = JSON.parse(json) as { imports?: object; scopes?: Record<string, object> };
      for (const map of [imports, ...Object.values(scopes ?? {})]) {
        for (const url of Object.values(map ?? {})) {
          if (typeof url === "string") this.found.push({ url, via: "importmap" });
        }
      }
    } catch {
      // A browser ignores it too.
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
