import { once } from "node:events";
import { parseDuration } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import { type NotifyOptions, sendTestAlert } from "../../services/watch/alerts/targets";
import type { WatchEvent } from "../../services/watch/reports";
import { watch as startWatcher } from "../../services/watch/watch";
import type { Context, Report, Run } from "../command";
import { inputError } from "../failure";
import { openSigner } from "../inputs/signer";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openChain } from "../inputs/target";
import { bold, fields, green, red } from "../print/text";
import { openCloudflare } from "./dnslink";

interface WatchInput extends StorageInput {
  rpc?: string;
  site: string[];
  parent?: string;
  notify: string[];
  notifyTest: boolean;
  console?: string;
  state?: string;
  promote: boolean;
  keep: boolean;
  dnslink?: string;
  cloudflare?: string;
  port?: string;
  host: string;
  relayPort?: string;
  relayHost: string;
  budget: string;
  poll?: string;
  checkEvery: string;
  keystore?: string;
  maxFeeGwei?: string;
}

export const watch: Run<WatchInput> = async (input, context) => {
  const { env, output, signal } = context;
  const notifying = { notify: input.notify, notifySecret: env.SITEMINT_NOTIFY_SECRET, consoleUrl: input.console };
  if (input.notifyTest) return test(notifying, context);
  if (input.site.length === 0 && !input.parent) {
    throw inputError("MissingSite", "No site is given.", "Pass --site for each, or --parent for all under a name.");
  }

  const sends = input.promote || input.relayPort !== undefined;
  const remedy = "--promote and --relay-port need one with ether. Set SITEMINT_PRIVATE_KEY or pass --keystore.";
  const settings = {
    pollMs: input.poll === undefined ? undefined : parseDuration(input.poll) * 1000,
    checkMs: parseDuration(input.checkEvery) * 1000,
    dnslink: input.dnslink ? { domain: input.dnslink, dns: openCloudflare(input.cloudflare, context) } : undefined,
    signer: sends ? await openSigner(input.keystore, context, remedy) : undefined,
    storage: await openStorage(input, context),
  };
  const chain = await openChain({ rpc: input.rpc }, context);
  try {
    const onEvent = (event: WatchEvent): void => log(event, context);
    const watcher = await startWatcher({ ...input, ...notifying, ...settings, chain, sites: input.site, onEvent });
    const { parent, sites, state, account, url, relayUrl } = watcher;
    if (input.notify.length === 0) {
      output.warn({ code: "NoNotifyTarget", message: "No --notify target is given, so alerts go only to this log." });
    }
    const followed = [...sites, ...(input.parent ? [`every site under ${parent}`] : [])].join(", ");
    const details = fields([
      ["State", state],
      ["Pays from", account],
      ["Health", url && `${url}/healthz`],
      ["Relay", relayUrl],
    ]);
    output.report({
      json: { parent, sites, state, account, url, relayUrl },
      lines: [["Watching ", bold(followed)], ...details],
    });
    if (!signal.aborted) await once(signal, "abort");
    await watcher.close();
  } finally {
    chain.close();
  }
  return undefined;
};

function log(event: WatchEvent, { output }: Context): void {
  if (event.type === "problem") output.warn({ code: "Watcher", message: event.message });
  else if (event.type === "action") output.note(event.message);
  else output.note(bold(event.message), ...event.lines.map((line) => `  ${line}`));
}

async function test(options: NotifyOptions, { signal }: Context): Promise<Report> {
  if (!options.notify?.length) {
    throw inputError("NoNotifyTarget", "There is no target to test.", "Pass --notify or set SITEMINT_NOTIFY.");
  }
  const targets = await sendTestAlert({ ...options, signal });
  const failed = targets.filter(({ delivered }) => !delivered).length;
  const failure = new SitemintError(
    "network",
    "AlertsUndelivered",
    `${failed} of ${targets.length} targets did not take the sample.`,
    {
      remedy: "Check each one's URL.",
    },
  );
  return {
    json: { targets },
    lines: targets.map(({ target, error }) => (error ? [red("Failed: "), error] : [green("Delivered: "), target])),
    failure: failed > 0 ? failure : undefined,
  };
}
