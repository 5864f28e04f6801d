import type { AnyNode, CallExpression, NewExpression } from "acorn";
import { type Listener, parseScript, type Scope } from "../parser";
import type { Fact, Span } from "../tally";
import { constantOf, fold, nameOf, knownPrefixOf } from "./constants";
import { isScript, isScriptName, type ReactElement } from "./react";
import type { Scan, Via } from "./scan";
import { scanValues, WALLET_NAMES } from "./values";

/** A string, or an object or array literal with strings in it. */
interface Datum {
  start: number;
  /** The literal that it is a value of. */
  parent?: Datum;
}

interface ScriptString extends Datum {
  text: string;
  end: number;
}

/** The markup that a script holds, for the caller to scan. */
export interface EmbeddedMarkup {
  strings: string[];
  elements: ReactElement[];
}

type WithDatum = AnyNode & { datum?: Datum };

/** An address that code is loaded from. It is worked out at the end, when every constant has been declared. */
interface Load {
  via: Via | "register" | "src";
  address: AnyNode;
  scope: Scope;
  place: Span;
}

const WORKER_EVENTS = new Set(["fetch", "install", "activate", "push"]);
const WORKER_NAMES = new Set(["skipWaiting", "respondWith", "onfetch"]);
const WASM_CALLS = new Set(["instantiate", "instantiateStreaming", "compile", "compileStreaming", "Module"]);
/** For elements that are described in code, as JSX does: the property that holds an address. */
const ELEMENTS = new Map<string | undefined, [property: string, via: Via]>([
  ["script", ["src", "script"]],
  ["iframe", ["src", "frame"]],
  ["form", ["action", "form"]],
]);
/** A longer string is shown by itself, as its place in the code cannot be told once its escapes are read. */
const SHORT_STRING = 100;
/** A constant is read again at each use. */
const MAX_CONSTANT_LENGTH = 2048;

/** Undefined if the script does not parse. */
export function scanScript(scan: Scan, code: string): EmbeddedMarkup[] | undefined {
  const readings = parseScript(code, () => new ScriptListener(code));
  return readings.length > 0 ? readings.map((reading) => reading.report(scan)) : undefined;
}

/** Keeps what it finds until the whole script is known to parse. */
class ScriptListener implements Listener {
  private readonly strings: ScriptString[] = [];
  private readonly elements: ReactElement[] = [];
  private readonly derived: ScriptString[] = [];
  private readonly facts: [Fact, Span][] = [];
  private readonly loads: Load[] = [];
  private makesScripts = false;
  private actsAsWorker = false;

  constructor(private readonly code: string) {}

  onNode(node: AnyNode, scope: Scope): void {
    switch (node.type) {
      case "Identifier":
        if (node.name.length > 3) this.onName(node.name, node);
        return;
      case "Literal":
        if (typeof node.value === "string") this.onString(node, node.value, node.start + 1, node.end - 1);
        else if (node.raw && node.raw.length >= 10 && !node.regex) this.onNumber(node.raw, node);
        return;
      case "TemplateElement":
        return this.onString(node, node.value.cooked ?? node.value.raw, node.start, node.end);
      case "ArrayExpression":
        return this.onContainer(node, node.elements);
      case "ObjectExpression":
        return this.onContainer(node, node.properties);
      case "TemplateLiteral":
        (node as WithDatum).datum = (node.quasis[0] as WithDatum).datum;
        return this.onDerived(node, scope);
      case "BinaryExpression":
        return this.onDerived(node, scope);
      case "CallExpression":
      case "NewExpression":
        this.onDerived(node, scope);
        return this.onCall(node, scope);
      case "VariableDeclarator":
        return node.init ? this.onAssignment(node.id, node.init, node, scope) : undefined;
      case "AssignmentExpression":
        return node.operator === "=" ? this.onAssignment(node.left, node.right, node, scope) : undefined;
      case "ImportExpression":
        return this.onImport("import()", node.source, node, scope);
      case "ImportDeclaration":
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
        if (node.source) this.load("import", node.source, node.source, scope);
    }
  }

  report(scan: Scan): EmbeddedMarkup {
    const { code } = this;
    for (const { text, start, end, parent } of this.strings) {
      const locate = (match: Span): Span => {
        let outermost = parent;
        while (outermost?.parent) outermost = outermost.parent;
        const table = outermost?.start;
        if (match.text.length === end - start)
          return { text: code, start: start + match.start, end: start + match.end, table };
        return end - start > SHORT_STRING ? { ...match, table } : { text: code, start, end, table };
      };
      scanValues(scan, text, { locate });
    }
    for (const { text, start, end } of this.derived) {
      scanValues(scan, text, { derived: true, locate: () => ({ text: code, start, end, table: undefined }) });
    }
    for (const [fact, place] of this.facts) scan.note(fact, place);
    for (const { via, address, scope, place } of this.loads) {
      const url = knownPrefixOf(address, scope);
      if (via === "register") {
        scan.registers.push(url);
        scan.note(
          { kind: "service-worker", value: scan.rename(url) || "a computed address", detail: "registered" },
          place,
        );
      } else if (url && (via !== "src" || this.makesScripts)) {
        scan.references.push({ url, via: via === "src" ? "script" : via, place });
      }
    }
    scan.actsAsWorker ||= this.actsAsWorker;
    const strings = this.strings.flatMap(({ text }) => (/<script[\s/][^<]*src/i.test(text) ? text : []));
    return { strings, elements: this.elements };
  }

  private onName(name: string, node: AnyNode): void {
    if (WALLET_NAMES.has(name)) this.facts.push([{ kind: "wallet-call", value: name }, this.placeOf(node)]);
    else if (name === "eval" || name === "DecompressionStream") this.codeFromData(name, node);
    else if (WORKER_NAMES.has(name)) this.actsAsWorker = true;
    else if (name.length === 40) this.derived.push({ text: name, start: node.start, end: node.end });
  }

  private onString(node: WithDatum, text: string, start: number, end: number): void {
    const string = { text, start, end, parent: undefined };
    this.strings.push(string);
    node.datum = string;
  }

  private onContainer(node: WithDatum, children: (AnyNode | null)[]): void {
    for (const child of children) {
      const value: WithDatum | null = child?.type === "Property" ? child.value : child;
      if (value?.datum) value.datum.parent = node.datum ??= { start: node.start };
    }
  }

  private onNumber(raw: string, { start, end }: AnyNode): void {
    if (/^0x/i.test(raw)) this.derived.push({ text: raw, start, end });
  }

  private onDerived(node: AnyNode, scope: Scope): void {
    const text = fold(node, scope);
    if (text === undefined) return;
    const { start, end } = node;
    // Of a chain such as a + b + c, only the whole is a value.
    if (this.derived.at(-1)?.start === start) this.derived.pop();
    this.derived.push({ text, start, end });
  }

  private onAssignment(target: AnyNode, value: AnyNode, node: AnyNode, scope: Scope): void {
    if (target.type === "Identifier") {
      const text = constantOf(value, scope);
      const binding = text === undefined || text.length > MAX_CONSTANT_LENGTH ? undefined : scope.find(target.name);
      if (binding) binding.text = text;
      if (value.type === "Identifier" && value.name === "Function") this.codeFromData("Function", node);
    } else if (nameOf(target, scope) === "src") {
      this.load("src", value, node, scope);
    }
  }

  private onCall(node: CallExpression | NewExpression, scope: Scope): void {
    const { callee } = node;
    const [first, second] = node.arguments;
    if (!first) return;
    if (second?.type === "ObjectExpression") this.onElement(first, second, node, scope);
    const name = nameOf(callee, scope);
    const owner = callee.type === "MemberExpression" ? nameOf(callee.object, scope) : undefined;
    switch (name) {
      case "eval":
        // As a name it was counted already.
        return callee.type === "MemberExpression" && callee.computed ? this.codeFromData(name, node) : undefined;
      case "Function":
        return this.codeFromData(name, node);
      case "call":
      case "apply":
      case "construct":
        if (owner === "Function" || (name === "construct" && nameOf(first, scope) === "Function")) {
          this.codeFromData("Function", node);
        }
        return;
      case "constructor":
      case "setTimeout":
      case "setInterval":
        return knownPrefixOf(first, scope) ? this.codeFromData(`${name} with a string`, node) : undefined;
      case "write":
      case "writeln":
        return owner === "document" ? this.codeFromData("document.write", node) : undefined;
      case "importScripts":
        return node.arguments.forEach((address) => this.onImport(name, address, node, scope));
      case "Worker":
      case "SharedWorker":
      case "addModule":
        return this.onImport(name, first, node, scope);
      case "register":
        if (owner === "serviceWorker" || isScriptName(constantOf(first, scope)))
          this.load("register", first, node, scope);
        return;
      case "createElement":
      case "createElementNS":
        if (constantOf(name === "createElement" ? first : second, scope)?.toLowerCase() !== "script") return;
        this.makesScripts = true;
        return this.codeFromData('createElement("script")', node);
      case "setAttribute":
        return second && constantOf(first, scope) === "src" ? this.load("src", second, node, scope) : undefined;
      case "addEventListener":
        this.actsAsWorker ||= (owner ?? "self") === "self" && WORKER_EVENTS.has(constantOf(first, scope) ?? "");
        return;
    }
    if (owner === "WebAssembly" && WASM_CALLS.has(name ?? "")) this.codeFromData(`WebAssembly.${name}`, node);
  }

  /** As in `jsx("script", { src })`, or `Object.assign(document.createElement("script"), { src })`. */
  private onElement(type: AnyNode, options: AnyNode, node: AnyNode, scope: Scope): void {
    const tag = constantOf(type.type === "CallExpression" ? type.arguments[0] : type, scope);
    const valueOf = (name: string): AnyNode | undefined => propertyOf(options, name, scope);
    const html = propertyOf(valueOf("dangerouslySetInnerHTML"), "__html", scope);
    const [strategy, src, children, dangerouslySetInnerHTML] = [
      valueOf("strategy"),
      valueOf("src"),
      valueOf("children"),
      html,
    ].map((value) => value && knownPrefixOf(value, scope));
    const runs = isScript({ tag, props: { strategy, src, children, dangerouslySetInnerHTML } });
    // Code that is partly computed is not known, and its start alone would not parse.
    if (runs)
      this.elements.push({ tag: "script", props: { children: constantOf(html ?? valueOf("children"), scope) } });

    const [name, via] = ELEMENTS.get(runs ? "script" : tag) ?? [];
    const address = name && valueOf(name);
    if (via && address) this.load(via, address, node, scope);
  }

  private onImport(how: string, address: AnyNode, node: AnyNode, scope: Scope): void {
    this.load("import", address, node, scope);
    if (!isLiteralUrl(address, scope)) this.codeFromData(`computed ${how}`, node);
  }

  private load(via: Load["via"], address: AnyNode, node: AnyNode, scope: Scope): void {
    this.loads.push({ via, address, scope, place: this.placeOf(node) });
  }

  private codeFromData(value: string, node: AnyNode): void {
    this.facts.push([{ kind: "code-from-data", value }, this.placeOf(node)]);
  }

  private placeOf({ start, end }: AnyNode): Span {
    return { text: this.code, start, end };
  }
}

/** A string, or a bundler's `new URL("…", import.meta.url)`. A variable could be given another value unseen. */
function isLiteralUrl(node: AnyNode | undefined, scope: Scope): boolean {
  if (node?.type === "NewExpression" && nameOf(node.callee, scope) === "URL")
    return isLiteralUrl(node.arguments[0], scope);
  return node?.type === "Literal" || (node?.type === "TemplateLiteral" && node.expressions.length === 0);
}

/** The value that an object literal gives a property. Of several, the last counts. */
function propertyOf(object: AnyNode | undefined, name: string, scope: Scope): AnyNode | undefined {
  if (object?.type !== "ObjectExpression") return undefined;
  const property = object.properties.findLast(
    (each) => each.type === "Property" && (nameOf(each.key, scope) ?? constantOf(each.key, scope)) === name,
  );
  return property?.type === "Property" ? property.value : undefined;
}
