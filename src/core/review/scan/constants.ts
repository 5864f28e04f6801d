import type { AnyNode, CallExpression } from "acorn";
import { base64ToBytes, bytesToLatin1 } from "../../text/bytes";
import { percentDecode } from "../../text/text";
import type { Scope } from "../parser";
import { resolveUrl } from "./references";

type Folded = AnyNode & { folded?: string };

/** Enough for an address or a URL. With no bound, a few doublings would fill the memory. */
const MAX_LENGTH = 512;

/** The string that an expression stands for, if that shows without running anything. */
export function constantOf(node: Folded | null | undefined, scope: Scope): string | undefined {
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node?.type === "TemplateLiteral" && node.quasis.length === 1) return node.quasis[0]?.value.cooked ?? undefined;
  return node?.type === "Identifier" ? scope.find(node.name)?.text : node?.folded;
}

/** Works out a string that is put together from constants. Call it on a node's children first. */
export function fold(node: Folded, scope: Scope): string | undefined {
  const text = partsOf(node, scope)?.reduce(
    (sum, part) => (sum === undefined || part === undefined ? undefined : sum + part),
    "",
  );
  return text !== undefined && text.length <= MAX_LENGTH ? (node.folded = text) : undefined;
}

/** As much of the start of an address as is known. */
export function knownPrefixOf(node: AnyNode, scope: Scope): string {
  const whole = constantOf(node, scope);
  if (whole !== undefined) return whole;
  if (node.type === "BinaryExpression" && node.operator === "+") {
    const left = constantOf(node.left, scope);
    return left === undefined
      ? knownPrefixOf(node.left, scope)
      : (left + knownPrefixOf(node.right, scope)).slice(0, MAX_LENGTH);
  }
  if (node.type === "TemplateLiteral") {
    const parts = partsOf(node, scope) ?? [];
    const known = parts.includes(undefined) ? parts.slice(0, parts.indexOf(undefined)) : parts;
    return known.slice(0, 16).join("").slice(0, MAX_LENGTH);
  }
  if (node.type === "MemberExpression" && nameOf(node, scope) === "href") return knownPrefixOf(node.object, scope);
  if (node.type !== "NewExpression" || nameOf(node.callee, scope) !== "URL") return "";
  const [address = "", base] = node.arguments.map((argument) => knownPrefixOf(argument, scope));
  return (base && resolveUrl(address, resolveUrl(base)?.href)?.href) || address;
}

/** The last name in `a`, `x.a`, `x["a"]` or `(0, x.a)`. */
export function nameOf(node: AnyNode | null | undefined, scope: Scope): string | undefined {
  if (node?.type === "Identifier") return node.name;
  if (node?.type === "SequenceExpression") return nameOf(node.expressions.at(-1), scope);
  if (node?.type === "ChainExpression") return nameOf(node.expression, scope);
  if (node?.type !== "MemberExpression") return undefined;
  return node.computed ? constantOf(node.property, scope) : nameOf(node.property, scope);
}

function partsOf(node: AnyNode, scope: Scope): (string | undefined)[] | undefined {
  if (node.type === "BinaryExpression" && node.operator === "+") {
    const right = constantOf(node.right, scope);
    return right === undefined ? undefined : [constantOf(node.left, scope), right];
  }
  if (node.type === "TemplateLiteral" && node.expressions.length > 0) {
    return node.quasis.flatMap(({ value, tail }, index) => [
      value.cooked ?? undefined,
      tail ? "" : constantOf(node.expressions[index], scope),
    ]);
  }
  return node.type === "CallExpression" ? partsOfCall(node, scope) : undefined;
}

function partsOfCall({ callee, arguments: given }: CallExpression, scope: Scope): (string | undefined)[] | undefined {
  const object = callee.type === "MemberExpression" ? callee.object : undefined;
  switch (nameOf(callee, scope)) {
    case "concat":
      return [object, ...given].map((part) => constantOf(part, scope));
    case "join": {
      const separator = given[0] ? constantOf(given[0], scope) : ",";
      return itemsOf(object, scope)?.flatMap((item, index) => [index > 0 ? separator : "", item]);
    }
    case "fromCharCode":
    case "fromCodePoint":
      return given.map((code) =>
        code.type === "Literal" && typeof code.value === "number" ? String.fromCharCode(code.value) : undefined,
      );
    case "decodeURIComponent":
    case "unescape":
      return [decoded(constantOf(given[0], scope), percentDecode)];
    case "atob":
      return [decoded(constantOf(given[0], scope), (text) => bytesToLatin1(base64ToBytes(text)))];
  }
  return undefined;
}

/** The strings of `["a", "b"]` or `"ab".split("")`, reversed or not. */
function itemsOf(node: AnyNode | undefined, scope: Scope): (string | undefined)[] | undefined {
  if (node?.type === "ArrayExpression") return node.elements.map((element) => constantOf(element, scope));
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const [method, { object }] = [nameOf(node.callee, scope), node.callee];
  if (method === "reverse") return itemsOf(object, scope)?.reverse();
  const [text, separator] = [constantOf(object, scope), constantOf(node.arguments[0], scope)];
  return method === "split" && text && text.length <= MAX_LENGTH && separator !== undefined
    ? text.split(separator)
    : undefined;
}

function decoded(text: string | undefined, decode: (text: string) => string): string | undefined {
  return text && text.length <= 3 * MAX_LENGTH ? unlessInvalid(decode, text) : undefined;
}

export function unlessInvalid<T>(decode: (text: string) => T, text: string): T | undefined {
  try {
    return decode(text);
  } catch {
    return undefined;
  }
}
