import { homedir } from "node:os";
import { join } from "node:path";
import type { EndpointOptions } from "../storage/endpoint";
import type { Context, Environment } from "./command";
import { inputError } from "./failure";
import { count } from "./format";

export interface StorageInput {
  store?: string;
  kubo?: string[];
  pin?: string[];
  gateway?: string[];
}

export function storeDirectory({ store }: StorageInput, env: Environment): string {
  return store ?? join(env.XDG_DATA_HOME ?? join(homedir(), ".local", "share"), "sitemint");
}

/** Pairs each endpoint of one kind with its own token, so that no service ever sees another's. */
export function endpoints(
  kind: "kubo" | "pin" | "gateway",
  input: StorageInput,
  { env, signal }: Context,
): EndpointOptions[] {
  const urls = input[kind] ?? [];
  const variable = `SITEMINT_${kind.toUpperCase()}_TOKEN`;
  const tokens = env[variable]?.split(",");
  if (tokens && urls.length > 0 && tokens.length !== urls.length) {
    throw inputError(
      "TokenCount",
      `${variable} holds ${count(tokens.length, "token")} for ${count(urls.length, "endpoint")}.`,
      `Give one for each --${kind}, in order, with commas between, and leave a place empty for none.`,
    );
  }
  return urls.map((url, index) => ({ url, token: tokens?.[index]?.trim() || undefined, signal }));
}

export function rpcUrl({ rpc }: { rpc?: string }): string {
  if (rpc) return rpc;
  const remedy = "Pass --rpc or set SITEMINT_RPC_URL; a local chain is usually at http://127.0.0.1:8545.";
  throw inputError("MissingRpc", "No Ethereum node is given.", remedy);
}
