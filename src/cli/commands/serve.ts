import { once } from "node:events";
import type { Collection } from "../../core/site/find";
import { printable } from "../../core/text/names";
import { checkPublicGateway, exportConsole, parsePublicUrl } from "../../services/console/export";
import { serveConsole } from "../../services/console/serve";
import { parsePort } from "../../services/gateway/listen";
import { serve as startGateway } from "../../services/gateway/serve";
import { type Context, defineCommand, type Report, type Topic } from "../command";
import { inputError } from "../failure";
import { SOURCES, STORAGE, TARGET } from "../flags";
import { openStorage } from "../inputs/storage";
import { openChain, openCollection, openSite, type TargetInput } from "../inputs/target";
import { parseSize } from "../inputs/values";
import { bold, fields } from "../print/text";

const LIKE_A_KEY = /[\w-]{20}/;

const serve = defineCommand({
  name: "serve",
  summary: "serve sites over HTTP, checking every block",
  details:
    "Each request's host is resolved through ENS: <label>.localhost is a site under the parent, " +
    "v12.<label>.localhost one of its versions, and <name.eth>.localhost any name. With --site, that site alone is " +
    "served, on whatever domain leads here. Builds come from the store, then from Kubo and gateways.",
  flags: {
    port: { value: "<port>", description: "0 takes any free port", variable: "SITEMINT_PORT", default: "8080" },
    host: {
      value: "<address>",
      description: "the address to listen on",
      variable: "SITEMINT_HOST",
      default: "127.0.0.1",
    },
    cacheSize: {
      value: "<size>",
      description: "the disk space for fetched blocks",
      variable: "SITEMINT_CACHE_SIZE",
      default: "1GiB",
    },
    site: { ...TARGET.site, description: "serve this site, or this ENS name, and no other" },
    parent: TARGET.parent,
    rpc: TARGET.rpc,
    ...SOURCES,
  },
  examples: [
    "sitemint serve --parent sites.eth",
    "sitemint serve --site docs.sites.eth --kubo http://127.0.0.1:5001 --cache-size 5GB",
  ],
  json: ["host", "port", "url"],
  async run(input, context) {
    const { output, signal } = context;
    const { site, parent, host } = input;
    const settings = { site, parent, host, port: parsePort(input.port), cacheBytes: parseSize(input.cacheSize) };
    const storage = await openStorage(input, context);
    const chain = await openChain(input, context);
    try {
      const { host, port, url, close } = await startGateway({
        ...settings,
        chain,
        storage,
        onEvent: ({ type, message }) =>
          type === "problem" ? output.warn({ code: "Gateway", message }) : output.note(message),
      });
      output.report({ json: { host, port, url }, lines: [["Serving at ", bold(url)]] });
      if (!site) output.note(`Open a site at http://${parent ? "<label>" : "<name.eth>"}.localhost:${port}`);
      if (!signal.aborted) await once(signal, "abort");
      await close();
    } finally {
      chain.close();
    }
    return undefined;
  },
});

const openConsole = defineCommand({
  name: "console",
  summary: "see sites, review builds and act with a wallet, in a browser",
  common: true,
  details:
    "It serves the console on loopback, with this node and storage. With --export it writes the console as a site " +
    "to publish, which holds only the addresses that --public-rpc and --public-gateway give.",
  flags: {
    port: { value: "<port>", description: "0 takes any free port", default: "8090" },
    export: { value: "<folder>", description: "write it to this folder, and serve nothing" },
    publicRpc: { value: "<url>", description: "the node that an export reads; every visitor sees this URL" },
    publicGateway: { value: "<url>", description: "a trustless gateway that an export reads", repeatable: true },
    ...TARGET,
    ...STORAGE,
  },
  examples: [
    "sitemint console --parent sites.eth",
    "sitemint console --export console --public-rpc https://rpc.example.org --public-gateway https://ipfs.example.org",
  ],
  json: ["parent", "router", "url", "folder"],
  async run(input, context) {
    if (input.export !== undefined) return exportTo(input.export, input, context);
    if (input.publicRpc !== undefined || input.publicGateway.length > 0) {
      const remedy = "Add --export, or use --rpc and --gateway.";
      throw inputError("InvalidUsage", "--public-rpc and --public-gateway belong to an export.", remedy);
    }
    const { output, signal } = context;
    const port = parsePort(input.port);
    const storage = await openStorage(input, context);
    const collection = await collectionOf(input, context);
    collection.chain.close();
    const { url, close } = await serveConsole({
      collection,
      rpcUrl: input.rpc as string,
      storage,
      port,
      onProblem: (message) => output.warn({ code: "Gateway", message }),
    });
    const { parent, router } = collection;
    output.report({ json: { parent, router, url, folder: null }, lines: [["The console is at ", bold(url)]] });
    if (!signal.aborted) await once(signal, "abort");
    await close();
    return undefined;
  },
});

export const serveTopic: Topic = { title: "Serving", commands: [serve, openConsole] };

async function exportTo(
  folder: string,
  input: TargetInput & { publicRpc?: string; publicGateway: string[] },
  context: Context,
): Promise<Report> {
  if (input.publicRpc === undefined || input.publicGateway.length === 0) {
    const remedy =
      "Pass --public-rpc and --public-gateway. Your own node and storage are never used, as they may hold keys.";
    throw inputError("InvalidUsage", "An export needs a public node and a public gateway.", remedy);
  }
  const rpcUrl = parsePublicUrl(input.publicRpc, "--public-rpc");
  const gateways = input.publicGateway.map((url) => parsePublicUrl(url, "--public-gateway"));
  for (const { origin, pathname, search } of [rpcUrl, ...gateways].map((url) => new URL(url))) {
    const message = `The URL at ${origin} seems to hold a key, and every visitor can read it.`;
    if (LIKE_A_KEY.test(pathname + search)) context.output.warn({ code: "PublicUrlHasKey", message });
  }
  const collection = await collectionOf({ ...input, rpc: rpcUrl }, context);
  const { chain, parent, router } = collection;
  exportConsole(folder, { chainId: chain.chainId, router, rpcUrl, gateways });
  for (const warning of (await Promise.all(gateways.map(checkPublicGateway))).flat()) context.output.warn(warning);
  const summary = fields([
    ["Folder", bold(printable(folder))],
    ["Parent", `${parent}, on chain ${chain.chainId}`],
    ["Router", router],
  ]);
  const advice = "Publish it as a site of its own, with other Publishers than the sites that it reviews.";
  return { json: { parent, router, url: null, folder }, lines: [...summary, advice] };
}

async function collectionOf(input: TargetInput, context: Context): Promise<Collection> {
  return input.site && !input.parent ? (await openSite(input, context)).collection : openCollection(input, context);
}
