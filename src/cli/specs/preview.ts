import type { CommandSpec } from "../command";
import { HIDDEN, SOURCES, TARGET } from "../flags";

export const PREVIEW: CommandSpec = {
  name: "preview",
  summary: "look at a build before it is released",
  details:
    "It serves one build on a new loopback origin, blocks service workers and outside requests, and prints those " +
    "that the build tries.",
  arguments: { "[version]": "a version such as v3, a CID or a folder; otherwise the pending build" },
  flags: [
    { usage: "--open", description: "open it in a new browser profile, which has no wallet" },
    {
      usage: "--browser <program>",
      description: "the Chromium, Chrome or Edge for --open",
      variable: "SITEMINT_BROWSER",
    },
    HIDDEN,
    ...TARGET,
    ...SOURCES,
  ],
  examples: ["sitemint preview --open", "sitemint preview v3"],
};
