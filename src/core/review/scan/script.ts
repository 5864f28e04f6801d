import type { AnyNode, CallExpression, NewExpression } from "acorn";
import { type Listener, parseScript, type Scope } from "../parser";
import type { Fact, Span } from "../tally";
import { constantOf, fold, nameOf, knownPrefixOf } from "./constants";
import type { Scan, Via } from "./scan";
import { scanValues, WALLET_NAMES } from "./values";

export interface ScriptString {
  text: string;
  start: number;
  end: number;
}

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

/** Gives the script's strings, or undefined if it does not parse. */
export function scanScript(scan: Scan, code: string): ScriptString[] | undefined {
  const readings = parseScript(code, () => new ScriptListener(code));
  for (const reading of readings) reading.report(scan);
  return readings.length > 1 ? readings.flatMap(({ strings }) => strings) : readings[0]?.strings;
}

/** Keeps what it finds until the whole script is known to parse. */
class ScriptListener implements Listener {
  readonly strings: ScriptString[] = [];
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
        if (typeof node.value === "string") this.onString(node.value, node.start + 1, node.end - 1);
        else if (node.raw && node.raw.length >= 10 && !node.regex) this.onNumber(node.raw, node);
        return;
      case "TemplateElement":
        return this.onString(node.value.cooked ?? node.value.raw, node.start, node.end);
      case "BinaryExpression":
      case "TemplateLiteral":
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

  report(scan: Scan): void {
    const { code } = this;
    for (const { text, start, end } of this.strings) {
      const locate = (match: Span): Span => {
        if (match.text.length === end - start)
          return { text: code, start: start + match.start, end: start + match.end };
        return end - start > SHORT_STRING ? match : { text: code, start, end };
      };
      scanValues(scan, text, { locate });
    }
    for (const { text, start, end } of this.derived) {
      scanValues(scan, text, { derived: true, locate: () => ({ text: code, start, end }) });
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
  }

  private onName(name: string, node: AnyNode): void {
    if (WALLET_NAMES.has(name)) this.facts.push([{ kind: "wallet-call", value: name }, this.placeOf(node)]);
    else if (name === "eval") this.codeFromData("eval", node);
    else if (WORKER_NAMES.has(name)) this.actsAsWorker = true;
    else if (name.length === 40) this.derived.push({ text: name, start: node.start, end: node.end });
  }

  private onString(text: string, start: number, end: number): void {
    this.strings.push({ text, start, end });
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
    if (second?.type === "ObjectExpression") this.onElement(first, second.properties, node, scope);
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
  private onElement(tag: AnyNode, properties: AnyNode[], node: AnyNode, scope: Scope): void {
    const [name, via] = ELEMENTS.get(constantOf(tag.type === "CallExpression" ? tag.arguments[0] : tag, scope)) ?? [];
    if (!via) return;
    for (const property of properties) {
      if (property.type !== "Property" || (nameOf(property.key, scope) ?? constantOf(property.key, scope)) !== name)
        continue;
      this.load(via, property.value, node, scope);
    }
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

function isScriptName(text = ""): boolean {
  return /\.m?js(\?|$)/.test(text);
}
