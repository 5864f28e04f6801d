import { once } from "node:events";
import { printable } from "../../core/text/names";
import { preview as startPreview } from "../../services/gateway/preview";
import { findBrowser, showInFreshProfile } from "../browser";
import { type BuildsInput, NamedBuilds } from "../inputs/builds";
import type { Run } from "../command";
import { bold, fields, red } from "../print/text";

interface PreviewInput extends BuildsInput {
  version?: string;
  open: boolean;
  browser?: string;
}

const WALLET_WARNING =
  "No policy keeps this build from a wallet extension. Open it in a browser profile that has none, or pass --open.";

export const preview: Run<PreviewInput> = async (input, context) => {
  const { output, signal } = context;
  const browser = input.open ? (input.browser ?? findBrowser(context.env)) : undefined;
  const builds = await NamedBuilds.open(input, context);
  const build = await builds.find(input.version ?? "pending");
  const { url, close } = await startPreview({
    source: builds.source,
    root: build.cid,
    onBlocked: ({ what, url }) => output.note([red("blocked "), `${what}: ${printable(url)}`]),
    report: ({ message }) => output.warn({ code: "Gateway", message }),
  });
  try {
    if (!browser) output.warn({ code: "WalletExposed", message: WALLET_WARNING });
    const lines = fields([
      ["Build", build.title],
      ["Preview", bold(url)],
    ]);
    output.report({ json: { site: builds.site?.name, build: build.json, cid: build.cid, url }, lines });
    if (browser) await showInFreshProfile(browser, url, signal);
    else if (!signal.aborted) await once(signal, "abort");
  } finally {
    await close();
  }
  return undefined;
};
