import type { ParamType } from "ethers";

/** A decoded value as plain objects, arrays and numbers, which compare and clone as the model's own do. */
export function plain(value: any, type: ParamType): any {
  if (type.isArray()) return [...value].map((item) => plain(item, type.arrayChildren));
  if (type.isTuple()) return plainFields(value, type.components);
  return typeof value === "bigint" ? Number(value) : value;
}

export const plainFields = (values: any, types: readonly ParamType[]) =>
  Object.fromEntries(types.map((type, i) => [type.name, plain(values[i], type)]));
