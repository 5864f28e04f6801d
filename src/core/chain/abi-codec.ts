import { AbiCoder, type BytesLike, getBytes, ParamType, Result } from "ethers";
import { bytesToUtf8, utf8ToBytes } from "../text/bytes";

/**
 * ABI-decodes, with U+FFFD for the bytes of a string that are not UTF-8. The chain stores any bytes as a string, and
 * ethers throws on those.
 */
export function decodeValues(params: readonly ParamType[], data: BytesLike): Result {
  return withText(params, AbiCoder.defaultAbiCoder().decode(stringsAsBytes(params), data));
}

/** ABI-encodes. A tuple is an object, and a string may be given as bytes, which need not be UTF-8. */
export function encodeValues(params: readonly ParamType[], values: unknown[]): string {
  const asBytes = (param: ParamType, value: unknown): unknown => {
    if (param.isTuple()) return param.components.map((part) => asBytes(part, Object(value)[part.name]));
    return param.type === "string" && typeof value === "string" ? utf8ToBytes(value) : value;
  };
  const encodable = params.map((param, index) => asBytes(param, values[index]));
  return AbiCoder.defaultAbiCoder().encode(stringsAsBytes(params), encodable);
}

/** The same types with `bytes` for `string`. The two are encoded alike. */
export function stringsAsBytes(params: readonly ParamType[]): ParamType[] {
  return params.map((param) => ParamType.from(param.format("sighash").replaceAll("string", "bytes")));
}

function withText(params: readonly ParamType[], values: Result): Result {
  return Result.fromItems(
    params.map((param, index) => restore(param, values[index])),
    params.map(({ name }) => name || null),
  );
}

function restore(param: ParamType, value: unknown): unknown {
  if (param.isArray()) return [...(value as Result)].map((item) => restore(param.arrayChildren, item));
  if (param.isTuple()) return withText(param.components, value as Result);
  return param.type === "string" ? bytesToUtf8(getBytes(value as string)) : value;
}
