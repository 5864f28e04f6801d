import ts from "typescript";
import type { Surface } from "./surface";

export const COMPILER_OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  strict: true,
  types: ["node"],
};

/** Every export of a TypeScript module, and every field of what each takes and returns, with its type. */
export function librarySurface(entry: string): Surface {
  const program = ts.createProgram([entry], COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(entry);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${entry} is not a module.`);

  const exported = checker.getExportsOfModule(module).map((symbol) => ({
    name: symbol.name,
    target: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  }));
  const offers = new Set<string>();
  const demands: Surface["demands"] = {};

  const isOurs = ({ declarations = [] }: ts.Symbol): boolean =>
    declarations.some((node) => !/\/(node_modules|generated)\//.test(node.getSourceFile().fileName));
  const fieldsOf = (type: ts.Type): ts.Symbol[] => checker.getPropertiesOfType(type).filter(isOurs);

  /** `Open`, which takes any string and suggests some. */
  const isAnyString = (type: ts.Type): boolean =>
    type.isUnion() && type.types.some((member) => checker.typeToString(member) === "string & {}");

  /** An exported type's names. One that was renamed keeps its old name too, through an exported alias. */
  function namesOf(type: ts.Type): string[] {
    const isOwn = ({ target }: (typeof exported)[number]): boolean => target === (type.aliasSymbol ?? type.symbol);
    if (!exported.some(isOwn)) return [];
    return exported
      .filter((each) => isOwn(each) || checker.getDeclaredTypeOfSymbol(each.target) === type)
      .map(({ name }) => name);
  }

  /** The parts of a type that is declared as `A & B`. */
  function partsOf({ aliasSymbol }: ts.Type): ts.Type[] {
    const node = aliasSymbol?.declarations?.find(ts.isTypeAliasDeclaration)?.type;
    return node && ts.isIntersectionTypeNode(node) ? node.types.map((part) => checker.getTypeFromTypeNode(part)) : [];
  }

  /** @param outer The types that lead here. An exported one is spelled out under its own name alone. */
  function describe(path: string, type: ts.Type, outer: ts.Type[]): void {
    const inner = [...outer, type];
    const names = namesOf(type);
    const [element] = checker.isArrayType(type) ? checker.getTypeArguments(type as ts.TypeReference) : [];
    const isGeneric = type.aliasTypeArguments ?? (type as ts.TypeReference).typeArguments?.length;

    if (isAnyString(type)) offers.add(`${path}: string`);
    else if (names.length > 0 && outer.length > 0 && !isGeneric)
      names.forEach((name) => offers.add(`${path}: ${name}`));
    else if (type.isUnion()) for (const member of type.types) describe(path, member, inner);
    else if (element) describe(`${path}[]`, element, inner);
    else if (fieldsOf(type).length > 0 && !outer.includes(type)) {
      for (const field of fieldsOf(type)) describe(`${path}.${field.name}`, checker.getTypeOfSymbol(field), inner);
    } else if (path.startsWith("abis.")) offers.add(path);
    else offers.add(`${path}: ${checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation)}`);
  }

  function describeCall(name: string, signature: ts.Signature): void {
    demands[name] = signature.parameters.flatMap((parameter, i) => {
      const type = checker.getTypeOfSymbol(parameter);
      describe(`${name}(${i})`, type, []);
      if (checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration)) return [];
      const required = fieldsOf(type).filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
      return [`(${i})`, ...required.map((field) => `(${i}).${field.name}`)];
    });
    const result = signature.getReturnType();
    const awaited = checker.getAwaitedType(result) ?? result;
    const path = `${awaited === result ? "" : "await "}${name}()`;
    describe(path, awaited, [checker.getVoidType()]);
    // A result that gains fields is still of the type that it was.
    for (const base of partsOf(awaited).flatMap(namesOf)) offers.add(`${path}: ${base}`);
  }

  for (const { name, target } of exported) {
    offers.add(name);
    if (target.flags & ts.SymbolFlags.Type) describe(name, checker.getDeclaredTypeOfSymbol(target), []);
    if (!(target.flags & ts.SymbolFlags.Value)) continue;
    const type = checker.getTypeOfSymbol(target);
    // Earlier overloads only narrow the last, which is also the one that `Parameters` and `ReturnType` see.
    const signature = [...type.getCallSignatures(), ...type.getConstructSignatures()].at(-1);
    if (signature) describeCall(name, signature);
    else describe(name, type, []);
  }
  return { offers: [...offers].sort(), demands };
}
