import { type AnyNode, type Identifier, type Options, Parser } from "acorn";

/** One declared variable. */
export interface Binding {
  /** The last string that it was seen to be given. */
  text?: string;
}

export class Scope {
  private bindings: Map<string, Binding> | undefined;

  constructor(
    readonly parent?: Scope,
    readonly holdsVars = true,
  ) {}

  declare(name: string): void {
    if (!(this.bindings ??= new Map()).has(name)) this.bindings.set(name, {});
  }

  /** Undefined for a global, and for a variable whose declaration is still to be parsed. */
  find(name: string): Binding | undefined {
    return this.bindings?.get(name) ?? this.parent?.find(name);
  }
}

export interface Variable {
  start: number;
  name: string;
  scope: Scope;
}

export interface Listener {
  options?: Partial<Options>;
  /** Gets each node after its children. The statements in it come emptied. */
  onNode?(node: AnyNode, scope: Scope): void;
  /** Is filled with each use of a name that is not a property's. */
  variables?: Variable[];
}

/** What acorn's plugins override, and its types leave out. */
interface AcornInternals {
  input: string;
  lastTokStart: number;
  parse(): AnyNode;
  parseCatchClauseParam(): AnyNode;
  finishNode(node: AnyNode, type: string): AnyNode;
  parseStatement(context: unknown, topLevel?: boolean, exports?: unknown): unknown;
  parseIdent(isProperty?: boolean): Identifier;
  parseFunction(node: AnyNode, statement: number, ...rest: unknown[]): AnyNode;
  parseClass(node: AnyNode, statement: unknown): AnyNode;
  parseArrowExpression(node: AnyNode, ...rest: unknown[]): AnyNode;
  enterScope(flags: number): void;
  exitScope(): void;
  currentScope(): unknown;
  currentVarScope(): unknown;
  declareName(name: string, type: number): void;
  checkLocalExport(): void;
  validateRegExpPattern(): void;
}

const BIND_VAR = 1;
const DROPPED = { type: "EmptyStatement" };

/** Tracks scopes, keeps no tree, and skips the checks that cannot change how code is read. */
class ScopedParser extends (Parser as unknown as new (options: Options, code: string) => AcornInternals) {
  listener: Listener = {};
  /** Whether it saw `await /`, which is a division in a classic script and a regular expression in a module. */
  awaitsRegExp = false;
  private scope = new Scope();
  /** The scope that ended last. */
  private closed = this.scope;

  override finishNode(node: AnyNode, type: string): AnyNode {
    super.finishNode(node, type);
    if (node.type === "AwaitExpression") this.awaitsRegExp ||= this.input[node.argument.start] === "/";
    this.listener.onNode?.(node, this.scope);
    return node;
  }

  override parseStatement(context: unknown, topLevel?: boolean, exports?: unknown): unknown {
    // Acorn looks into a statement again only if it is exported.
    const exported = this.input.startsWith("export", this.lastTokStart);
    const statement = super.parseStatement(context, topLevel, exports);
    return exported && !topLevel ? statement : DROPPED;
  }

  override parseIdent(isProperty?: boolean): Identifier {
    const node = super.parseIdent(isProperty);
    if (!isProperty) this.listener.variables?.push({ start: node.start, name: node.name, scope: this.scope });
    return node;
  }

  override parseFunction(node: AnyNode, statement: number, ...rest: unknown[]): AnyNode {
    return this.withOwnName(!statement, () => super.parseFunction(node, statement, ...rest));
  }

  override parseClass(node: AnyNode, statement: unknown): AnyNode {
    return this.withOwnName(!statement, () => super.parseClass(node, statement));
  }

  override parseArrowExpression(node: AnyNode, ...rest: unknown[]): AnyNode {
    const outer = this.scope;
    super.parseArrowExpression(node, ...rest);
    this.moveParameters(node.start, outer, this.closed);
    return node;
  }

  override parseCatchClauseParam(): AnyNode {
    const outer = this.scope;
    const parameter = super.parseCatchClauseParam();
    this.moveParameters(parameter.start, outer, this.scope);
    return parameter;
  }

  override enterScope(flags: number): void {
    super.enterScope(flags);
    // The call from acorn's constructor is overwritten when the fields are set.
    this.scope = new Scope(this.scope, this.currentScope() === this.currentVarScope());
  }

  override exitScope(): void {
    super.exitScope();
    this.closed = this.scope;
    this.scope = this.scope.parent ?? this.scope;
  }

  override declareName(name: string, type: number): void {
    let { scope } = this;
    while (type === BIND_VAR && !scope.holdsVars && scope.parent) scope = scope.parent;
    scope.declare(name);
  }

  override checkLocalExport(): void {}

  override validateRegExpPattern(): void {}

  /** Acorn reads these parameters before it opens their scope. */
  private moveParameters(start: number, from: Scope, to: Scope): void {
    const { variables = [] } = this.listener;
    for (let at = variables.length - 1, variable; (variable = variables[at]) && variable.start >= start; at--) {
      if (variable.scope === from) variable.scope = to;
    }
  }

  /** The name of a function or class in an expression is known only inside it. */
  private withOwnName(isExpression: boolean, parse: () => AnyNode): AnyNode {
    if (!isExpression) return parse();
    const outer = this.scope;
    const own = (this.scope = new Scope(outer, false));
    const node = parse();
    if ("id" in node && node.id?.type === "Identifier") own.declare(node.id.name);
    this.scope = outer;
    return node;
  }
}

const EITHER: Partial<Options> = { allowImportExportEverywhere: true, allowAwaitOutsideFunction: true };
const EACH: Partial<Options>[] = [{ sourceType: "script" }, { sourceType: "module" }];

/**
 * Parses a script without running it, and gives the listener of each reading that a browser could take. That is none
 * if it does not parse, and two only where a module and a classic script would split it into other tokens.
 */
export function parseScript<L extends Listener>(code: string, listen: () => L): L[] {
  let ambiguous = false;
  function read(mode: Partial<Options>): L[] {
    const listener = listen();
    const onComment = (block: boolean, text: string, start: number, end: number): void => {
      ambiguous ||= code.startsWith("<!--", start);
      if (typeof listener.options?.onComment === "function") listener.options.onComment(block, text, start, end);
    };
    const options = { ...listener.options, ...mode, onComment, allowReturnOutsideFunction: true };
    try {
      const parser = Object.assign(new ScopedParser({ ...options, ecmaVersion: "latest" }, code), { listener });
      parser.parse();
      ambiguous ||= parser.awaitsRegExp;
      return [listener];
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) return [];
      throw error;
    }
  }
  const readings = read(EITHER);
  return readings.length > 0 && !ambiguous ? readings : EACH.flatMap(read);
}
