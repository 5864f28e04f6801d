import { SitemintError } from "../../errors";
import type { Provider, ProviderOptions } from "../provider";
import { cluster } from "./cluster";
import { filebase } from "./filebase";
import { pinata, PINATA_API } from "./pinata";

/** The providers that are chosen by name. One with a `url` is a hosted service, and needs a token. */
export const PROVIDERS: Record<string, { create(options: ProviderOptions): Provider; url?: string }> = {
  pinata: { create: pinata, url: PINATA_API },
  filebase: { create: filebase, url: "https://rpc.filebase.io" },
  cluster: { create: cluster },
};

export interface StorageProviderOptions extends Partial<ProviderOptions> {
  /** `pinata`, `filebase` or `cluster`. */
  name: string;
}

/**
 * A provider by its name. A hosted service has its documented address unless `url` replaces it.
 * @example
 * ```ts
 * import { type Sources, storageProvider } from "sitemint/core";
 *
 * export const sourcesFor = (token: string): Sources => ({ providers: [storageProvider({ name: "filebase", token })] });
 * ```
 */
export function storageProvider({ name, ...options }: StorageProviderOptions): Provider {
  const known = Object.hasOwn(PROVIDERS, name) ? PROVIDERS[name] : undefined;
  if (!known) {
    // It may be an address with a key in it, or a token.
    const shown = /^[a-z0-9-]{1,16}$/.test(name) ? `"${name}"` : "That";
    throw new SitemintError("input", "UnknownProvider", `${shown} is not the name of a provider.`, {
      remedy: `Give one of ${Object.keys(PROVIDERS).join(", ")}.`,
    });
  }
  const url = options.url ?? known.url;
  if (!url?.trim()) {
    throw new SitemintError("input", "InvalidEndpoint", `No address is given for ${name}.`, {
      remedy: `Give that of its API, as in ${name}=https://ipfs.example.org.`,
    });
  }
  if (known.url && !options.token?.trim()) {
    throw new SitemintError("input", "MissingToken", `No token is given for ${name}.`, {
      remedy: `Give its API token, which the command takes from ${tokenVariable(name)}.`,
    });
  }
  return known.create({ ...options, url });
}

export function tokenVariable(name: string): string {
  return `SITEMINT_${name.toUpperCase()}_TOKEN`;
}
