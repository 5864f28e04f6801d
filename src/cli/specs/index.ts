import type { CommandSpec } from "../command";
import { NAME_COMMANDS, ROLE_COMMANDS } from "./access";
import { CONSOLE } from "./console";
import { CANCEL, PACK, PUBLISH, RELAY, RESOLVE } from "./content";
import { MIRROR_COMMANDS } from "./mirror";
import { APPROVE, DIFF, PROMOTE, REVOKE, ROLLBACK, UNAPPROVE, UNATTEST, VERIFY, VETO } from "./review";
import { PREVIEW } from "./preview";
import { SERVE } from "./serve";
import { BURN, HISTORY, LIST, MINT, SET, STATUS, TRANSFER } from "./site";
import { DNSLINK, PIN_BUILD, UNPIN } from "./storage";
import { WATCH } from "./watch";

/** Every command, under its heading in the help. */
export const SECTIONS: Record<string, CommandSpec[]> = {
  "Publish:": [PUBLISH, PACK, RELAY, CANCEL],
  "Keep:": [WATCH, PIN_BUILD, UNPIN, DNSLINK],
  "Inspect:": [STATUS, HISTORY, LIST, RESOLVE, CONSOLE],
  "Review and recover:": [DIFF, PREVIEW, APPROVE, UNAPPROVE, PROMOTE, VETO, ROLLBACK, REVOKE, VERIFY, UNATTEST],
  "Own:": [MINT, SET, ...ROLE_COMMANDS, ...NAME_COMMANDS, TRANSFER, BURN],
  "Host:": [SERVE, ...MIRROR_COMMANDS],
};

/** The summaries of the commands that only group others. */
export const FAMILIES: Record<string, string> = {
  role: "list, grant, revoke and renounce a site's roles",
  name: "make your own ENS name follow the site",
  mirror: "list, offer, review and check a site's mirrors",
};

export const OVERVIEW = `
Examples:
  sitemint publish dist --site docs.sites.eth --rpc http://127.0.0.1:8545
  sitemint status
  sitemint rollback --dry-run

Common flags are also SITEMINT_ variables, which a .env file may set. A key comes from
SITEMINT_PRIVATE_KEY or --keystore. Every command takes --json, and every write takes --dry-run,
--sign-only, --relay and --safe.

Exit codes: 0 done, 1 bug, 2 bad input, 3 refused, 4 network, 5 mismatch, 130 interrupted.`;
