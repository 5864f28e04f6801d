import type { CommandSpec } from "../command";
import { PACK } from "./content";

/** Every command, under its heading in the help. */
export const SECTIONS: Record<string, CommandSpec[]> = {
  "Publish:": [PACK],
};

/** The summaries of the commands that only group others. */
export const FAMILIES: Record<string, string> = {};

export const OVERVIEW = "";
