import { getAddress, id } from "ethers";

/** A file for the Safe Transaction Builder. */
export interface SafeBatch {
  version: "1.0";
  chainId: string;
  createdAt: number;
  meta: {
    name: string;
    description: string;
    createdFromSafeAddress: string;
    createdFromOwnerAddress: string;
    checksum: string;
  };
  transactions: { to: string; value: string; data: string }[];
}

export interface SafeBatchOptions {
  chainId: number | bigint;
  safe: string;
  name: string;
  description?: string;
  calls: { to: string; data: string; value?: bigint }[];
  /** In milliseconds. Now, unless given. */
  createdAt?: number;
}

export function safeBatch({ chainId, safe, name, description = "", calls, createdAt }: SafeBatchOptions): SafeBatch {
  const batch = {
    version: "1.0" as const,
    chainId: String(chainId),
    createdAt: createdAt ?? Date.now(),
    meta: { name, description, createdFromSafeAddress: getAddress(safe), createdFromOwnerAddress: "" },
    transactions: calls.map(({ to, data, value = 0n }) => ({ to: getAddress(to), value: String(value), data })),
  };
  return { ...batch, meta: { ...batch.meta, checksum: safeChecksum(batch) } };
}

/** The Safe app warns of a file whose checksum differs. The name is not covered, so that a batch can be renamed. */
function safeChecksum(batch: { meta: object }): string {
  return id(canonical({ ...batch, meta: { ...batch.meta, name: null } }));
}

/** The app's own form, in which an object is the list of its sorted keys and then each value with a comma after it. */
function canonical(value: unknown): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${JSON.stringify(entries.map(([key]) => key))}${entries.map(([, item]) => `${canonical(item)},`).join("")}}`;
}
