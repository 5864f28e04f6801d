import { join } from "node:path";
import type { Artifacts, EIP1193Provider, HardhatRuntimeEnvironment } from "hardhat/types";
import { type Redact, redactor } from "../../src/core/redact";
import { environmentVariables, readVariables, type VariableName, type Variables } from "../variables";
import type { Build } from "./catalog";

const LOCAL_CHAIN_ID = 31337;

/** All that the deployment and the operator's tasks take from Hardhat and the environment. */
export interface DeployTarget {
  /** Names the folder of records and, in capitals, the URL's variable. */
  network: string;
  live: boolean;
  chainId: number;
  /** The node's URL, or the chain that runs inside this process. */
  endpoint: string | EIP1193Provider | undefined;
  variables: Variables;
  /** Holds one folder of records for each network. Without it, records are kept in memory. */
  deploymentsDir: string | undefined;
  /** The records that are in memory already. */
  remembered?(): Promise<Record<string, unknown>>;
  artifacts: Pick<Artifacts, "readArtifact" | "getBuildInfo">;
  /** ENS's own contracts, for a local chain. Read from their packages unless given. */
  ens?: Record<"ENSRegistry" | "PublicResolver", Build>;
  cacheDir: string;
  log(line: string): void;
}

export function targetOf({ network, config, artifacts, deployments }: HardhatRuntimeEnvironment): DeployTarget {
  const variables = network.live ? readVariables(config.paths.root) : localVariables();
  // The config holds only a URL that Hardhat accepts, and a wrong one needs explaining.
  const url = variables[`${network.name.toUpperCase()}_RPC_URL` as VariableName];
  const inMemory = !network.live && network.config.saveDeployments === false;
  const endpoint = "url" in network.config && !inMemory ? (url ?? network.config.url) : network.provider;
  return {
    network: network.name,
    live: network.live,
    chainId: network.config.chainId ?? LOCAL_CHAIN_ID,
    endpoint,
    variables,
    deploymentsDir: typeof endpoint === "string" ? config.paths.deployments : undefined,
    remembered: () => deployments.all(),
    artifacts,
    cacheDir: config.paths.cache,
    log: (line) => console.log(line),
  };
}

export function recordsDirOf({ deploymentsDir, network }: DeployTarget): string | undefined {
  return deploymentsDir && join(deploymentsDir, network);
}

/** Hides the key, the explorer's key and the secret parts of every node's URL. */
export function redactorFor(variables: Variables): Redact {
  return redactor(Object.entries(variables).flatMap(([name, value]) => (/_(KEY|URL)$/.test(name) ? value : [])));
}

/** A local chain ignores `.env` and the key, so that a live network's settings never affect the tests or the demo. */
function localVariables(): Variables {
  const { UPGRADE_DELAY, WAIT_SECONDS, KEEP_DEPLOYED, MINT_FEE, RESERVED_LABELS } = environmentVariables();
  return { UPGRADE_DELAY, WAIT_SECONDS, KEEP_DEPLOYED, MINT_FEE, RESERVED_LABELS };
}
