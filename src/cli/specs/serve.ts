import type { CommandSpec } from "../command";
import { PARENT, RPC, SITE, SOURCES } from "../flags";

export const SERVE: CommandSpec = {
  name: "serve",
  summary: "serve sites over HTTP, checking every block",
  details:
    "Each request's host is resolved through ENS: <label>.localhost is a site under the parent, " +
    "v12.<label>.localhost one of its versions, and <name.eth>.localhost any name. With --site, that site alone is " +
    "served, on whatever domain leads here. Builds come from the store, then from Kubo and gateways.",
  flags: [
    { usage: "--port <port>", description: "0 takes any free port", variable: "SITEMINT_PORT", default: "8080" },
    {
      usage: "--host <address>",
      description: "the address to listen on",
      variable: "SITEMINT_HOST",
      default: "127.0.0.1",
    },
    {
      usage: "--cache-size <size>",
      description: "the disk space for fetched blocks",
      variable: "SITEMINT_CACHE_SIZE",
      default: "1GiB",
    },
    { ...SITE, description: "serve this site, or this ENS name, and no other" },
    PARENT,
    RPC,
    ...SOURCES,
  ],
  examples: [
    "sitemint serve --parent sites.eth",
    "sitemint serve --site docs.sites.eth --kubo http://127.0.0.1:5001 --cache-size 5GB",
  ],
};
