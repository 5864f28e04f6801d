import { ErrorFragment, isHexString } from "ethers";
import { quote } from "../text/names";
import { type AnyCode, SitemintError } from "../errors";
import { abis } from "./abis";
import { decodeValues } from "./abi-codec";
import { ERROR_SENTENCES } from "./error-sentences";

/** A call that the chain refused. Its code is the name of the contract's error, or `Reverted` if that has none of ours. */
export class RevertError extends SitemintError {
  constructor(
    readonly data: string,
    code: AnyCode,
    message: string,
    remedy: string,
  ) {
    super("refused", code, message, { remedy });
  }
}

const BUILT_IN = ["Error(string)", "Panic(uint256)"];
const UNKNOWN_REMEDY = "Check that the address is right and that the node is on the right chain.";

let fragments: Map<string, ErrorFragment> | undefined;

/** One table for all the contracts, because a site passes on the errors of the router and of its name writer. */
function errorFragment(selector: string): ErrorFragment | undefined {
  fragments ??= new Map(
    [...Object.values(abis).flatMap((abi) => [...abi].filter(({ type }) => type === "error")), ...BUILT_IN]
      .map((entry) => ErrorFragment.from(entry))
      .map((fragment) => [fragment.selector, fragment]),
  );
  return fragments.get(selector);
}

/** Turns what a call reverted with into a sentence and a remedy. */
export function explainRevert(data: string): RevertError {
  const selector = data.slice(0, 10).toLowerCase();
  const fragment = errorFragment(selector);
  const reverted = (how: string): RevertError =>
    new RevertError(data, "Reverted", `A contract refused the call ${how}.`, UNKNOWN_REMEDY);
  if (!fragment) return reverted(data.length < 10 ? "and gave no reason" : `with the unknown error ${selector}`);

  try {
    const args = decodeValues(fragment.inputs, `0x${data.slice(10)}`);
    const sentences = ERROR_SENTENCES[fragment.name];
    if (sentences) return new RevertError(data, fragment.name as AnyCode, ...sentences(args));
    return reverted(fragment.name === "Error" ? `with the words ${quote(args[0])}` : `with panic ${args[0]}`);
  } catch {
    return reverted(`with a malformed error ${selector}`);
  }
}

/**
 * The same for any error of ethers, Hardhat or a node. Undefined if it is no revert, and no user declined.
 * @example
 * ```ts
 * import { explainError } from "sitemint/core";
 *
 * const failed = await signer.call({ to: site.address, data: "0x" }).catch((error) => explainError(error));
 * ```
 */
export function explainError(error: unknown): SitemintError | undefined {
  if (error instanceof SitemintError) return error;
  const data = findRevertData(error);
  return explainDecline(error) ?? (data === undefined ? undefined : explainRevert(data));
}

/** A wallet's user said no: 4001 in EIP-1193, which ethers renames. */
export function explainDecline(error: unknown): SitemintError | undefined {
  if (!nestedIn(error).some(({ code }) => code === 4001 || code === "ACTION_REJECTED")) return undefined;
  return new SitemintError("refused", "UserDeclined", "The user declined the request in the wallet.");
}

/** Nethermind puts a word before revert data. */
export function findRevertData(error: unknown): string | undefined {
  return nestedIn(error)
    .map(({ data }) => (typeof data === "string" ? data.replace(/^revert(ed)?:? /i, "") : undefined))
    .find((hex) => isHexString(hex, true));
}

/** An error and all that it wraps, which nodes, wallets and libraries do in different ways. */
function nestedIn(error: unknown, depth = 0): Record<string, unknown>[] {
  if (typeof error !== "object" || error === null || depth > 4) return [];
  const outer = error as Record<string, unknown>;
  const inner = [outer.data, outer.error, outer.originalError, outer.info, outer.cause];
  return [outer, ...inner.flatMap((each) => nestedIn(each, depth + 1))];
}
