// An operation is one call to one of our contracts, as plain data. The command, the relay, the watcher's budget and
// the console all ask its one definition.
import { concat, type FunctionFragment, type Interface, type ParamType, type Result } from "ethers";
import { decodeValues, encodeValues } from "../../chain/abi-codec";
import { interfaceOf, SITE } from "../../chain/contracts";
import { parseAddress } from "../../chain/ens/names";
import { SITE_ROLES, type SiteRole } from "../../chain/parse";
import { SitemintError, type Warning } from "../../errors";
import { quote } from "../../text/names";
import type { SiteSnapshot, SiteState } from "../state";
import { APPROVAL_OPERATIONS, type ApprovalOperation } from "./approvals";
import { MIRROR_OPERATIONS, type MirrorOperation, ROUTER_OPERATIONS, type RouterOperation } from "./collection";
import { NAME_OPERATIONS, type NameOperation } from "./names";
import type { Definition, Preview, SiteDefinition, SiteDefinitions, VerifyContext } from "./operation";
import { RELEASE_OPERATIONS, type ReleaseOperation } from "./releases";
import { ROLE_OPERATIONS, type RoleOperation } from "./roles";
import { SETTING_OPERATIONS, type SettingOperation } from "./settings";

export type SiteOperation = ReleaseOperation | ApprovalOperation | RoleOperation | SettingOperation | NameOperation;

interface Operations {
  Site: SiteOperation;
  SiteRouter: RouterOperation;
  MirrorRegistry: MirrorOperation;
}

/** A contract that takes relayed calls. */
export type ContractName = keyof Operations;

const SITE_OPERATIONS: SiteDefinitions<SiteOperation> = {
  ...RELEASE_OPERATIONS,
  ...APPROVAL_OPERATIONS,
  ...ROLE_OPERATIONS,
  ...SETTING_OPERATIONS,
  ...NAME_OPERATIONS,
};
const DEFINITIONS: Record<ContractName, object> = {
  Site: SITE_OPERATIONS,
  SiteRouter: ROUTER_OPERATIONS,
  MirrorRegistry: MIRROR_OPERATIONS,
};
const MAX_BATCH_DEPTH = 4;

/** The calldata of one operation, or of a batch. */
export function encodeOperations<Name extends ContractName>(contract: Name, operations: Operations[Name][]): string {
  const calls = operations.map((operation) => {
    const { params, encode } = definitionOf(contract, operation.type) as Definition<{ type: string }>;
    const values = params.map((key) => operation[key]);
    const { selector, inputs } = (interfaceOf(contract) as Interface).getFunction(
      operation.type,
      values,
    ) as FunctionFragment;
    return encode?.(operation) ?? concat([selector, encodeValues(inputs, values)]);
  });
  // All three contracts have the same `multicall`.
  return calls.length === 1 ? (calls[0] as string) : SITE.encodeFunctionData("multicall", [calls]);
}

/** What a site is asked to do, with batches opened. Throws if the calldata holds anything else. */
export function decodeSiteOperations(data: string): SiteOperation[] {
  return decodeCalls("Site", data).map((call) => toOperation("Site", call) ?? unreadable()) as SiteOperation[];
}

/** Says in full what calldata does, one order for each call of a batch. `subject` is the subname or the parent name. */
export function describeCalldata(contract: ContractName, subject: string, data: string): string[] {
  return decodeCalls(contract, data).map((call) => {
    const [operation, definition] = [toOperation(contract, call), definitionOf(contract, call.fragment.name)];
    if (operation && definition)
      return definition.describe(operation, subject) + (definition.details?.(operation) ?? "");
    const shown = [...call.args].map((value) => (typeof value === "string" ? quote(value) : String(value)));
    return `Call ${call.fragment.name}(${shown.join(", ")}) on ${subject}`;
  });
}

export function describeOperation(operation: SiteOperation, site: string): string {
  return siteDefinitionOf(operation).describe(operation, site);
}

/**
 * Why an account may not make a call to a site, as a sentence. Undefined if its roles allow it. This explains a
 * refusal before a wallet is asked: the contract decides, and a pause or a block can still stop the call.
 * @param options.operation Its `type` is the function's name. For `revokeRole`, give the role too.
 * @example
 * ```ts
 * import { getStatus, whyNotAllowed } from "sitemint/core";
 *
 * const status = await getStatus({ site });
 * const account = await signer.getAddress();
 * export const reason = whyNotAllowed({ status, account, operation: { type: "rollback" } });
 * ```
 */
export function whyNotAllowed(options: {
  status: SiteState;
  account: string;
  operation: {
    type: SiteOperation["type"] | "safeTransferFrom" | "reviewMirror" | "removeMirror";
    role?: SiteRole | number;
  };
}): string | undefined {
  const { status, account, operation } = options;
  const definitions = Object.keys(DEFINITIONS).map((name) => definitionOf(name as ContractName, operation.type));
  const whyNot = definitions.find((definition) => definition?.whyNot)?.whyNot;
  if (!whyNot) {
    throw new SitemintError("input", "InvalidUsage", `${quote(String(operation.type))} is no write of a site.`, {
      remedy: "Give the name of one of the contract's functions, such as rollback.",
    });
  }
  if (status.burned) return "The site is burned.";
  const role = typeof operation.role === "string" ? SITE_ROLES.indexOf(operation.role) : operation.role;
  return whyNot(status, parseAddress(account), { ...operation, role } as never);
}

/** Whether another transaction may be racing it, so that it is sent with haste and with spare gas. */
export function reducesHarm(operation: SiteOperation, site: SiteState): boolean {
  return siteDefinitionOf(operation).reducesHarm?.(operation, site) ?? false;
}

export function mayChangeLive(operation: SiteOperation): boolean {
  return siteDefinitionOf(operation).mayChangeLive ?? false;
}

/** The builds that a snapshot must hold for these operations to be previewed. */
export function versionsIn(operations: SiteOperation[]): number[] {
  return operations
    .flatMap((each) => [...("version" in each ? [each.version] : []), ...("fallback" in each ? [each.fallback] : [])])
    .filter(Number.isSafeInteger);
}

/** What each operation of one transaction would do. Each is judged against the site as it is before the first. */
export function previewOperations(site: SiteSnapshot, sender: string, operations: SiteOperation[]): Preview[] {
  const batch = batchOf(operations);
  return operations.map((operation) => siteDefinitionOf(operation).preview(operation, { site, sender, ...batch }));
}

export function verifyOperations(
  operations: SiteOperation[],
  context: Omit<VerifyContext, "batch" | "vetoed">,
): Warning[] {
  const batch = batchOf(operations);
  return operations.flatMap((each) => siteDefinitionOf(each).verify?.(each, { ...context, ...batch }) ?? []);
}

function batchOf(operations: SiteOperation[]): Pick<VerifyContext, "batch" | "vetoed"> {
  const vetoed = operations.flatMap((each) =>
    each.type === "veto" || each.type === "revokeBuild" ? each.version : [],
  );
  return { batch: operations.map(({ type }) => type), vetoed };
}

interface DecodedCall {
  fragment: FunctionFragment;
  args: Result;
  data: string;
}

function decodeCalls(contract: ContractName, data: string, depth = 0): DecodedCall[] {
  const fragment = data.length >= 10 ? (interfaceOf(contract) as Interface).getFunction(data.slice(0, 10)) : null;
  if (!fragment || fragment.constant || depth > MAX_BATCH_DEPTH) return unreadable();
  let args: Result;
  try {
    args = decodeValues(fragment.inputs, `0x${data.slice(10)}`);
  } catch {
    return unreadable();
  }
  if (fragment.name !== "multicall") return [{ fragment, args, data }];
  return (args[0] as string[]).flatMap((call) => decodeCalls(contract, call, depth + 1));
}

/** Undefined for a function that has no definition, such as one of the operator's. */
function toOperation(contract: ContractName, { fragment, args, data }: DecodedCall): { type: string } | undefined {
  const definition = definitionOf(contract, fragment.name);
  if (!definition) return undefined;
  const entries = definition.params.map((key, index) => [key, toPlain(fragment.inputs[index], args[index])]);
  const operation = { type: fragment.name, ...Object.fromEntries(entries) };
  return definition.decode?.(operation, data) ?? operation;
}

function toPlain(param: ParamType | undefined, value: unknown): unknown {
  if (param?.isTuple()) return (value as Result).toObject();
  return typeof value === "bigint" ? Number(value) : value;
}

function definitionOf(contract: ContractName, type: string): Definition<{ type: string }> | undefined {
  return (DEFINITIONS[contract] as Record<string, never>)[type];
}

function siteDefinitionOf({ type }: Pick<SiteOperation, "type">): SiteDefinition<SiteOperation> {
  return SITE_OPERATIONS[type] as SiteDefinition<never> as SiteDefinition<SiteOperation>;
}

function unreadable(): never {
  throw new SitemintError("input", "InvalidRequest", "The request holds a call that is none of Sitemint's writes.", {
    remedy: "Do not relay it. Ask its signer what it is for.",
  });
}
