import { once } from "node:events";
import type { Collection } from "../../core/site/find";
import { printable } from "../../core/text/names";
import { exportConsole, parsePublicUrl } from "../../services/console/export";
import { serveConsole } from "../../services/console/serve";
import { parsePort } from "../../services/gateway/listen";
import type { Context, Report, Run } from "../command";
import { inputError } from "../failure";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openCollection, openSite, type TargetInput } from "../inputs/target";
import { bold, fields } from "../print/text";

interface ConsoleInput extends StorageInput, TargetInput {
  port: string;
  export?: string;
  publicRpc?: string;
  publicGateway: string[];
}

const LIKE_A_KEY = /[\w-]{20}/;

const run: Run<ConsoleInput> = async (input, context) => {
  if (input.export !== undefined) return write(input.export, input, context);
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
  output.report({ json: jsonOf(collection, { url }), lines: [["The console is at ", bold(url)]] });
  if (!signal.aborted) await once(signal, "abort");
  await close();
  return undefined;
};
export { run as console };

async function write(folder: string, input: ConsoleInput, context: Context): Promise<Report> {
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
  const summary = fields([
    ["Folder", bold(printable(folder))],
    ["Parent", `${parent}, on chain ${chain.chainId}`],
    ["Router", router],
  ]);
  const advice = "Publish it as a site of its own, with other Publishers than the sites that it reviews.";
  return { json: jsonOf(collection, { folder }), lines: [...summary, advice] };
}

async function collectionOf(input: TargetInput, context: Context): Promise<Collection> {
  return input.site && !input.parent ? (await openSite(input, context)).collection : openCollection(input, context);
}

function jsonOf({ parent, router }: Collection, { url, folder }: { url?: string; folder?: string }): Report["json"] {
  return { parent, router, url, folder };
}
