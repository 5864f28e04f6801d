import { once } from "node:events";
import { parseDuration } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import { type NotifyOptions, sendTestAlert } from "../../services/watch/alerts/targets";
import type { WatchEvent } from "../../services/watch/reports";
import { watch as startWatcher } from "../../services/watch/watch";
import { type Context, defineCommand, type Report, type Topic } from "../command";
import { inputError } from "../failure";
import { CLOUDFLARE, STORAGE, TARGET, WRITE } from "../flags";
import { openCloudflare, openStorage } from "../inputs/storage";
import { openChain } from "../inputs/target";
import { openSigner } from "../inputs/write-mode";
import { bold, fields, green, red } from "../print/text";

const watch = defineCommand({
  name: "watch",
  summary: "alert on what happens to sites; relay, promote and keep their builds",
  common: true,
  details:
    "It runs until it is stopped. It spends ether and storage only on the sites that --site names. Its key needs " +
    "ether and no role, and only --promote and --relay-port need a key.",
  flags: {
    notify: {
      value: "<target>",
      description: "slack=URL, discord=URL, telegram=URL, ntfy=URL, or a webhook's URL",
      variable: "SITEMINT_NOTIFY",
      repeatable: true,
    },
    notifyTest: { description: "send a sample alert to each target, and exit", json: ["targets"] },
    console: { value: "<url>", description: "the console that alerts link to" },
    state: { value: "<file>", description: "its place, unsent alerts and spending; in the block store unless given" },
    promote: { description: "promote a build once it may be, its alert is out and its content is found" },
    keep: { description: "keep the live, pending and last 3 other released builds on every provider" },
    dnslink: {
      value: "<domain>",
      description: "keep this domain's DNSLink record at the one site's live build",
      once: true,
    },
    ...CLOUDFLARE,
    port: { value: "<port>", description: "answer /healthz and /metrics; 0 takes any free port" },
    host: { value: "<address>", description: "the address for --port", default: "127.0.0.1" },
    relayPort: { value: "<port>", description: "answer POST /relay; 0 takes any free port" },
    relayHost: { value: "<address>", description: "the address for --relay-port", default: "127.0.0.1" },
    budget: { value: "<ether>", description: "the most to spend in any 24 hours", default: "0.05" },
    poll: { value: "<duration>", description: "how often to ask for a new block: 12s, or 1s on a local chain" },
    checkEvery: { value: "<duration>", description: "how often to check content, names and DNSLink", default: "10m" },
    rpc: TARGET.rpc,
    site: { ...TARGET.site, description: "a site to follow and to spend on", repeatable: true },
    parent: { ...TARGET.parent, description: "follow every site under this name" },
    ...STORAGE,
    keystore: WRITE.keystore,
    maxFeeGwei: { ...WRITE.maxFeeGwei, description: "the most to offer for a unit of gas: 100 unless given" },
  },
  examples: [
    "sitemint watch --site docs.sites.eth --notify ntfy=https://ntfy.example.org/releases",
    "sitemint watch --site docs.sites.eth --promote --keep --relay-port 8788 --port 9464 --budget 0.05",
    "sitemint watch --notify-test",
  ],
  json: ["parent", "sites", "state", "account", "url", "relayUrl"],
  async run(input, context) {
    const { env, output, signal } = context;
    const notifying = { notify: input.notify, notifySecret: env.SITEMINT_NOTIFY_SECRET, consoleUrl: input.console };
    if (input.notifyTest) return testTargets(notifying, context);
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
  },
});

export const watchTopic: Topic = { title: "Watching", commands: [watch] };

function log(event: WatchEvent, { output }: Context): void {
  if (event.type === "problem") output.warn({ code: "Watcher", message: event.message });
  else if (event.type === "action") output.note(event.message);
  else output.note(bold(event.message), ...event.lines.map((line) => `  ${line}`));
}

async function testTargets(options: NotifyOptions, { signal }: Context): Promise<Report> {
  if (!options.notify?.length) {
    throw inputError("NoNotifyTarget", "There is no target to test.");
  }
  const targets = await sendTestAlert({ ...options, signal });
  const failed = targets.filter(({ delivered }) => !delivered).length;
  const message = `${failed} of ${targets.length} targets did not take the sample.`;
  const failure = new SitemintError("network", "AlertsUndelivered", message, { remedy: "Check each one's URL." });
  return {
    json: { targets },
    lines: targets.map(({ target, error }) => (error ? [red("Failed: "), error] : [green("Delivered: "), target])),
    failure: failed > 0 ? failure : undefined,
  };
}
