import { join } from "node:path";
import type { HttpNetworkUserConfig } from "hardhat/types";
import { readEnvFile } from "../src/node/env-file";

export const VARIABLE_NAMES = [
  "MAINNET_RPC_URL",
  "SEPOLIA_RPC_URL",
  "LOCALHOST_RPC_URL",
  "DEPLOYER_PRIVATE_KEY",
  "PARENT_NAME",
  "ADMIN_ADDRESS",
  "UPGRADE_DELAY",
  "MINT_FEE",
  "RESERVED_LABELS",
  "DEPLOYMENTS_DIR",
  "MAX_FEE_GWEI",
  "WAIT_SECONDS",
  "CONFIRMATIONS",
  "KEEP_DEPLOYED",
  "ETHERSCAN_API_KEY",
  "ETHERSCAN_API_URL",
  "SOURCIFY_API_URL",
] as const;

export type VariableName = (typeof VARIABLE_NAMES)[number];
export type Variables = Partial<Record<VariableName, string>>;

/** The operator's variables: the environment's over those in the project's `.env`. An empty one counts as unset. */
export function readVariables(root: string): Variables {
  const file = readEnvFile({ path: join(root, ".env"), names: new RegExp(`^(${VARIABLE_NAMES.join("|")})$`) });
  return { ...pick(file), ...environmentVariables() };
}

export function environmentVariables(): Variables {
  return pick(process.env);
}

/** For the config. A damaged `.env` must not stop a build, so the tasks that need the file report it instead. */
export function readVariablesLeniently(root: string): Variables {
  try {
    return readVariables(root);
  } catch {
    return environmentVariables();
  }
}

export function isHttpUrl(text: string): boolean {
  return URL.canParse(text) && /^https?:$/.test(new URL(text).protocol);
}

/** Hardhat prints a value that it rejects, so it is given only those that it accepts. The tasks explain the others. */
export function liveNetwork(chainId: number, url = "", key = ""): HttpNetworkUserConfig {
  const digits = /^(?:0x)?([0-9a-f]{64})$/i.exec(key)?.[1];
  return { chainId, url: isHttpUrl(url) ? url : "", accounts: digits ? [`0x${digits}`] : [] };
}

/** `admin` as hardhat-deploy takes a named account. On a live network it has none until ADMIN_ADDRESS is an address. */
export function namedAdmin(text = ""): Record<string, number | string | null> {
  const address = /0x[0-9a-f]{40}(?![0-9a-f])/i.exec(text)?.[0].toLowerCase() ?? null;
  return { default: 0, mainnet: address, sepolia: address };
}

function pick(source: Record<string, string | undefined>): Variables {
  return Object.fromEntries(VARIABLE_NAMES.map((name) => [name, source[name]?.trim()]).filter(([, value]) => value));
}
