import { homedir } from "node:os";
import { join } from "node:path";
import { openStore } from "../node/store/store";
import type { Storage } from "../core/storage/storage";
import type { EndpointOptions } from "../core/storage/endpoint";
import { trustlessGateway } from "../core/storage/providers/gateway";
import { kuboNode } from "../core/storage/providers/kubo";
import { pinningService } from "../core/storage/providers/pinning";
import type { Context } from "./command";
import { inputError } from "./failure";
import { count } from "./format";

export interface StorageInput {
  store?: string;
  kubo?: string[];
  pin?: string[];
  gateway?: string[];
}

export async function openStorage(input: StorageInput, context: Context): Promise<Storage> {
  const data = context.env.XDG_DATA_HOME ?? join(homedir(), ".local", "share");
  return {
    kubo: endpoints("kubo", input, context).map(kuboNode),
    pinning: endpoints("pin", input, context).map(pinningService),
    gateways: endpoints("gateway", input, context).map(trustlessGateway),
    store: await openStore({ directory: input.store ?? join(data, "sitemint") }),
  };
}

/** Pairs each endpoint of one kind with its own token, so that no service ever sees another's. */
function endpoints(kind: "kubo" | "pin" | "gateway", input: StorageInput, { env, signal }: Context): EndpointOptions[] {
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
