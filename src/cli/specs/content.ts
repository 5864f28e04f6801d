import type { CommandSpec } from "../command";
import { HIDDEN, STORE } from "../flags";

export const PACK: CommandSpec = {
  name: "pack",
  summary: "print a folder's CID",
  details: "It needs no chain, and writes only what --car or --store asks for.",
  arguments: { "<folder>": "the built site" },
  flags: [{ usage: "--car <file>", description: "also write the build as a CAR file" }, HIDDEN, STORE],
  examples: ["sitemint pack dist", "sitemint pack dist --car site.car"],
};
