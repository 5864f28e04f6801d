import { once } from "node:events";
import { quote } from "../../core/text/names";
import { parsePort } from "../../services/gateway/listen";
import { serve as startGateway } from "../../services/gateway/serve";
import type { Run } from "../command";
import { inputError } from "../failure";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openChain, type TargetInput } from "../inputs/target";
import { bold } from "../print/text";

interface ServeInput extends StorageInput, TargetInput {
  port: string;
  host: string;
  cacheSize: string;
}

export const serve: Run<ServeInput> = async (input, context) => {
  const { output, signal } = context;
  const { site, parent } = input;
  const settings = {
    site,
    parent,
    host: input.host,
    port: parsePort(input.port),
    cacheBytes: parseSize(input.cacheSize),
  };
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
};

export function parseSize(text: string): number {
  const [, amount, prefix = "", binary] =
    /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/.exec(text.trim().toLowerCase()) ?? [];
  const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** (prefix ? "kmgt".indexOf(prefix) + 1 : 0));
  if (Number.isSafeInteger(bytes)) return bytes;
  throw inputError("InvalidCacheSize", `${quote(text)} is not a size.`, "Give one such as 500MB or 2GiB.");
}
