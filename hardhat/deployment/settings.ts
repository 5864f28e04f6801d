import { Wallet, ZeroAddress } from "ethers";
import { parseAddress, parseLabel, parseName } from "../../src/core/chain/ens/names";
import { parseDuration, parseEther } from "../../src/core/chain/parse";
import { SitemintError } from "../../src/core/errors";
import { parseConfirmations } from "../../src/core/execute/mode";
import { DEFAULT_FEE_CAP, parseFeeCap } from "../../src/core/tx/fees";
import { signerFromKey } from "../../src/node/keys";
import type { VariableName } from "../variables";
import { IMMUTABLE } from "./catalog";
import type { Findings } from "./findings";
import type { DeployTarget } from "./target";

export const DAY = 24 * 60 * 60;
export const DEFAULT_DELAY = 7 * DAY;
const LOCAL_PARENT = "sites.eth";

// As many reserved labels as fit in one transaction.
const MAX_LABELS = 400;
const MAX_DELAY = 365 * DAY;
const DEFAULT_WAIT_SECONDS = 60;
const MAX_WAIT_SECONDS = DAY;
// The first account of Hardhat's network and of anvil. Everyone knows this key.
const LOCAL_KEY = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";

const PURPOSES: Partial<Record<VariableName, string>> = {
  DEPLOYER_PRIVATE_KEY: "the key of the account that pays for the deployment",
  PARENT_NAME: "the ENS name that sites go under",
  ADMIN_ADDRESS: "the account, usually a Safe, that gets every collection role and proposes upgrades",
};

/** A setting is undefined if its variable is unset or was refused. */
export interface DeploySettings {
  wallet: Wallet | undefined;
  parent: string | undefined;
  admin: string | undefined;
  delay: number | undefined;
  /** In wei. Public minting is opened if this is set. */
  mintFee: bigint | undefined;
  reservedLabels: string[];
  /** The most wei to pay for a unit of gas. */
  feeCap: bigint;
  /** How long to wait for a transaction before replacing it, and for a silent node before giving up. */
  waitMs: number;
  /** How many blocks a transaction must have, with its own, before the next is sent. */
  confirmations: number;
  /** Immutable contracts that are known to differ from the source. */
  kept: string[];
}

export async function readSettings(
  target: DeployTarget,
  required: VariableName[],
  findings: Findings,
): Promise<DeploySettings> {
  const read = async <T>(name: VariableName, parse: (text: string) => T): Promise<T | undefined> => {
    const text = target.variables[name];
    if (text !== undefined) return findings.attempt(() => parse(text), `${name}: `);
    if (required.includes(name)) findings.problem(`${name} is not set. Set it to ${PURPOSES[name]}.`);
    return undefined;
  };

  const wallet = target.live ? await read("DEPLOYER_PRIVATE_KEY", signerFromKey) : new Wallet(LOCAL_KEY);
  return {
    wallet,
    parent: target.live ? await read("PARENT_NAME", parseName) : LOCAL_PARENT,
    admin: target.live || target.variables.ADMIN_ADDRESS ? await read("ADMIN_ADDRESS", parseAdmin) : wallet?.address,
    delay: await read("UPGRADE_DELAY", parseDelay),
    mintFee: await read("MINT_FEE", parseEther),
    reservedLabels: (await read("RESERVED_LABELS", parseLabels)) ?? [],
    feeCap: (await read("MAX_FEE_GWEI", parseFeeCap)) ?? DEFAULT_FEE_CAP,
    waitMs: 1000 * ((await read("WAIT_SECONDS", parseWait)) ?? DEFAULT_WAIT_SECONDS),
    confirmations: (await read("CONFIRMATIONS", parseConfirmations)) ?? 1,
    kept: (await read("KEEP_DEPLOYED", parseKept)) ?? [],
  };
}

function parseAdmin(text: string): string {
  const admin = parseAddress(text);
  if (admin === ZeroAddress) throw invalid("Nobody controls the zero address.", "Give your Safe's address.");
  return admin;
}

function parseDelay(text: string): number {
  const delay = parseDuration(text);
  // Shortening a delay takes that delay, so one given in milliseconds by mistake would block upgrades for years.
  if (delay > MAX_DELAY) throw invalid(`${delay} seconds is over a year.`, "Give seconds, or a duration such as 7d.");
  return delay;
}

function parseWait(text: string): number {
  const seconds = /^\d*\.\d+$/.test(text) ? Number(text) : parseDuration(text);
  if (seconds === 0 || seconds > MAX_WAIT_SECONDS) {
    throw invalid("It must be above zero and at most a day.", "Give seconds, such as 60.");
  }
  return seconds;
}

/** From a list with commas or spaces between. */
export function parseLabels(text: string): string[] {
  const labels = [...new Set((text.match(/[^\s,;]+/g) ?? []).map(parseLabel))];
  if (labels.length <= MAX_LABELS) return labels;
  throw invalid(
    `That is ${labels.length} labels, and ${MAX_LABELS} fit in a transaction.`,
    "Reserve the rest with `hardhat minter:reserve`.",
  );
}

function parseKept(text: string): string[] {
  return (text.match(/[^\s,;]+/g) ?? []).map((word) => {
    const name = IMMUTABLE.find((candidate) => candidate.toLowerCase() === word.toLowerCase());
    if (name) return name;
    throw invalid("It names something that is no immutable contract.", `Choose among ${IMMUTABLE.join(", ")}.`);
  });
}

function invalid(message: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidVariable", message, { remedy });
}
