import type { CommandSpec } from "../command";
import { PIN, SOURCES, TARGET } from "../flags";

export const CONSOLE: CommandSpec = {
  name: "console",
  summary: "see sites, review builds and act with a wallet, in a browser",
  details:
    "It serves the console on loopback, with this node and storage. With --export it writes the console as a site " +
    "to publish, which holds only the addresses that --public-rpc and --public-gateway give.",
  flags: [
    { usage: "--port <port>", description: "0 takes any free port", default: "8090" },
    { usage: "--export <folder>", description: "write it to this folder, and serve nothing" },
    { usage: "--public-rpc <url>", description: "the node that an export reads; every visitor sees this URL" },
    { usage: "--public-gateway <url>", description: "a trustless gateway that an export reads", repeatable: true },
    ...TARGET,
    ...SOURCES,
    PIN,
  ],
  examples: [
    "sitemint console --parent sites.eth",
    "sitemint console --export console --public-rpc https://rpc.example.org --public-gateway https://ipfs.example.org",
  ],
};
