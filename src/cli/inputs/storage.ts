import { homedir } from "node:os";
import { join } from "node:path";
import { cloudflareDns } from "../../core/dns/cloudflare";
import type { DnsHost } from "../../core/dns/dnslink";
import { checkCopyOptions, type CopyOptions } from "../../core/storage/replication";
import type { Provider } from "../../core/storage/provider";
import { storageProvider, tokenVariable } from "../../core/storage/providers";
import { trustlessGateway } from "../../core/storage/providers/gateway";
import { kuboNode } from "../../core/storage/providers/kubo";
import { pinningService } from "../../core/storage/providers/pinning";
import type { Storage } from "../../core/storage/storage";
import { openStore } from "../../node/store/store";
import type { Context, Input } from "../command";
import { inputError } from "../failure";
import type { COPIES, SOURCES } from "../flags";
import { count } from "../print/format";

type StorageInput = Input<typeof SOURCES> & { pin?: string[] };

export async function openStorage(input: StorageInput, context: Context): Promise<Storage> {
  return {
    kubo: withTokens("kubo", input.kubo, context).map(kuboNode),
    pinning: withTokens("pin", input.pin, context).map(pinningService),
    gateways: withTokens("gateway", input.gateway, context).map(trustlessGateway),
    providers: namedProviders(input.provider ?? [], context),
    store: await openStore({ directory: input.store ?? defaultStore(context) }),
  };
}

/** A service or a container may run as a user who has no home. */
function defaultStore({ env }: Context): string {
  try {
    return join(env.XDG_DATA_HOME ?? join(homedir(), ".local", "share"), "sitemint");
  } catch {
    throw inputError("InvalidUsage", "There is no home folder for the block store.", "Set SITEMINT_STORE to a folder.");
  }
}

export function readCopyOptions({ fetchBack, minCopies }: Input<typeof COPIES>, storage: Storage): CopyOptions {
  const options = {
    fetchBack: fetchBack?.trim().toLowerCase() as CopyOptions["fetchBack"],
    minCopies: minCopies === undefined ? undefined : Number(minCopies),
  };
  checkCopyOptions(options, storage);
  return options;
}

/** Each is a name, or a name and its address with `=` between. */
function namedProviders(given: string[], context: Context): Provider[] {
  const urls = new Map<string, (string | undefined)[]>();
  for (const text of given) {
    const [, written = "", url] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    const name = written.trim().toLowerCase();
    urls.set(name, [...(urls.get(name) ?? []), url]);
  }
  return [...urls].flatMap(([name, each]) =>
    withTokens(name, each, context).map((options) => storageProvider({ name, ...options })),
  );
}

/** Pairs each endpoint of one kind with its own token, so that no service ever sees another's. */
function withTokens<Url>(
  kind: string,
  urls: Url[] = [],
  { env, signal }: Context,
): { url: Url; token?: string; signal: AbortSignal }[] {
  const variable = tokenVariable(kind);
  const tokens = env[variable]?.split(",");
  if (tokens && urls.length > 0 && tokens.length !== urls.length) {
    throw inputError(
      "TokenCount",
      `${variable} holds ${count(tokens.length, "token")} for ${count(urls.length, "endpoint")}.`,
    );
  }
  return urls.map((url, index) => ({ url, token: tokens?.[index]?.trim() || undefined, signal }));
}

export function openCloudflare(url: string | undefined, { env }: Context): DnsHost {
  const token = env.SITEMINT_CLOUDFLARE_TOKEN;
  if (token) return cloudflareDns({ url, token });
  const remedy = "Set SITEMINT_CLOUDFLARE_TOKEN to one with Zone Read and DNS Edit on the domain's zone.";
  throw inputError("MissingToken", "No token is given for Cloudflare.", remedy);
}
