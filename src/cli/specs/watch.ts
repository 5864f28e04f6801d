import type { CommandSpec } from "../command";
import { CLOUDFLARE, KEYSTORE, MAX_FEE, PARENT, PIN, RPC, SITE, SOURCES } from "../flags";

export const WATCH: CommandSpec = {
  name: "watch",
  summary: "alert on what happens to sites; relay, promote and keep their builds",
  details:
    "It runs until it is stopped. It spends ether and storage only on the sites that --site names. Its key needs " +
    "ether and no role, and only --promote and --relay-port need a key.",
  flags: [
    {
      usage: "--notify <target>",
      description: "slack=URL, discord=URL, telegram=URL, ntfy=URL, or a webhook's URL",
      variable: "SITEMINT_NOTIFY",
      repeatable: true,
    },
    { usage: "--notify-test", description: "send a sample alert to each target, and exit" },
    { usage: "--console <url>", description: "the console that alerts link to" },
    { usage: "--state <file>", description: "its place, unsent alerts and spending; in the block store unless given" },
    { usage: "--promote", description: "promote a build once it may be, its alert is out and its content is found" },
    { usage: "--keep", description: "keep the live, pending and last 3 other released builds on every provider" },
    {
      usage: "--dnslink <domain>",
      description: "keep this domain's DNSLink record at the one site's live build",
      once: true,
    },
    CLOUDFLARE,
    { usage: "--port <port>", description: "answer /healthz and /metrics; 0 takes any free port" },
    { usage: "--host <address>", description: "the address for --port", default: "127.0.0.1" },
    { usage: "--relay-port <port>", description: "answer POST /relay; 0 takes any free port" },
    { usage: "--relay-host <address>", description: "the address for --relay-port", default: "127.0.0.1" },
    { usage: "--budget <ether>", description: "the most to spend in any 24 hours", default: "0.05" },
    { usage: "--poll <duration>", description: "how often to ask for a new block: 12s, or 1s on a local chain" },
    { usage: "--check-every <duration>", description: "how often to check content, names and DNSLink", default: "10m" },
    RPC,
    { ...SITE, description: "a site to follow and to spend on", repeatable: true },
    { ...PARENT, description: "follow every site under this name" },
    ...SOURCES,
    PIN,
    KEYSTORE,
    { ...MAX_FEE, description: "the most to offer for a unit of gas: 100 unless given" },
  ],
  examples: [
    "sitemint watch --site docs.sites.eth --notify ntfy=https://ntfy.example.org/releases",
    "sitemint watch --site docs.sites.eth --promote --keep --relay-port 8788 --port 9464 --budget 0.05",
    "sitemint watch --notify-test",
  ],
};
