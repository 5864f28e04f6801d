import type { CommandSpec } from "../command";
import { CHECKS, COMMIT, COPIES, IF_NEWER, PARENT, PIN, RPC, SOURCES, STORE, TARGET, WRITE } from "../flags";

export const PUBLISH: CommandSpec = {
  name: "publish",
  summary: "publish a folder, a CAR, or a CID that is already stored",
  details:
    "It checks your rights, packs, uploads, fetches what is new back, simulates, sends, and resolves the name to " +
    "confirm. Content that is already live or pending adds no build. A live chain needs remote storage.",
  arguments: { "<source>": "the built site's folder or CAR, or a CID or other content hash" },
  flags: [
    COMMIT,
    ...CHECKS,
    ...COPIES,
    IF_NEWER,
    { usage: "--force", description: "publish content that was revoked" },
    { usage: "--promote-first", description: "if the pending build has passed review, promote it before it can lapse" },
    ...TARGET,
    ...SOURCES,
    PIN,
    ...WRITE,
  ],
  examples: [
    "sitemint publish dist --site docs.sites.eth --kubo http://127.0.0.1:5001",
    "sitemint publish dist --dry-run",
    "sitemint publish dist --sign-only request.json",
  ],
};

export const PACK: CommandSpec = {
  name: "pack",
  summary: "print a folder's CID",
  details: "It needs no chain, and writes only what --car or --store asks for.",
  arguments: { "<folder>": "the built site" },
  flags: [{ usage: "--car <file>", description: "also write the build as a CAR file" }, ...CHECKS, STORE],
  examples: ["sitemint pack dist", "sitemint pack dist --car site.car"],
};

export const RELAY: CommandSpec = {
  name: "relay",
  summary: "send a request that someone else signed",
  details: "You pay the gas, and the call acts as its signer. What it does is read from the call itself.",
  arguments: { "<file>": "what --sign-only wrote" },
  flags: [
    { usage: "--force", description: "relay a build whose content was revoked" },
    IF_NEWER,
    RPC,
    { ...PARENT, description: "relay only for sites under this name" },
    ...WRITE,
  ],
  examples: ["sitemint relay request.json --dry-run", "sitemint relay request.json"],
};

export const CANCEL: CommandSpec = {
  name: "cancel",
  summary: "void a request that you signed, before it is relayed",
  details: "It uses up the request's nonce. If your key has no ether, add --sign-only and have anyone relay that.",
  arguments: { "[file]": "what --sign-only wrote; otherwise whichever request has your key's next nonce" },
  flags: [...TARGET, ...WRITE],
  examples: ["sitemint cancel request.json", "sitemint cancel --sign-only cancel.json"],
};

export const RESOLVE: CommandSpec = {
  name: "resolve",
  summary: "print any ENS name's content hash",
  arguments: { "<name>": "an ENS name, or its eth.limo URL" },
  flags: [RPC],
  examples: ["sitemint resolve docs.sites.eth", "sitemint resolve v1.docs.sites.eth"],
};
