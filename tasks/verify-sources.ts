import { Etherscan } from "@nomicfoundation/hardhat-verify/etherscan";
import { Sourcify } from "@nomicfoundation/hardhat-verify/sourcify";
import { Interface } from "ethers";
import type { DeploymentRecord } from "../hardhat/deployment/records";
import type { Target } from "../hardhat/deployment/target";
import { secretsOf } from "../hardhat/explained";
import { sourcesOf } from "../hardhat/metadata";
import { printable } from "../src/content/names";
import { SitemintError } from "../src/errors";
import { observe } from "./operation";

const SERVICES = { etherscan: etherscanVerifier, sourcify: sourcifyVerifier };
const SOURCIFY_API = "https://sourcify.dev/server";

/** Resolves with whether it had anything to do. */
type Verifier = (record: DeploymentRecord & { metadata: string }) => Promise<boolean>;

/** Submits the sources in each record and not the checkout's, so a contract can be verified after they have changed. */
export async function verifySources(target: Target, { only }: { only?: string }): Promise<void> {
  const chosen = Object.entries(SERVICES).filter(([service]) => !only || service === only.trim().toLowerCase());
  if (chosen.length === 0) throw invalid("--only names no service.", "Give etherscan or sourcify.");
  if (!target.live) throw invalid(`No explorer follows ${target.network}.`, "Give --network mainnet or sepolia.");
  const verifiers = chosen.map(([service, create]) => [service, create(target)] as const);

  // A long message is shortened, and half a key would no longer be recognised.
  const hide = secretsOf(target.variables);
  const failures: string[] = [];
  for (const [name, { metadata, ...record }] of (await observe(target)).records.all()) {
    if (metadata === undefined) continue;
    for (const [service, verify] of verifiers) {
      try {
        const submitted = await verify({ ...record, metadata });
        target.log(`${name}: ${submitted ? "verified" : "already verified"} on ${service}`);
      } catch (error) {
        failures.push(`- ${name} on ${service}: ${printable(hide((error as Error).message).replace(/\s+/g, " "))}`);
      }
    }
  }
  if (failures.length === 0) return;
  throw new SitemintError("network", "VerificationFailed", `Not verified:\n${failures.join("\n")}\n`, {
    remedy: "Run it again, which skips what is verified. An explorer needs a minute to see a new contract.",
  });
}

function etherscanVerifier({ variables, chainId }: Target): Verifier {
  const key = variables.ETHERSCAN_API_KEY;
  if (!key) throw invalid("ETHERSCAN_API_KEY is not set.", "Set it, or give --only sourcify.");
  const etherscan = new Etherscan(key, "", "", chainId);
  if (variables.ETHERSCAN_API_URL) etherscan.apiUrl = variables.ETHERSCAN_API_URL;

  return async ({ address, abi, args, metadata }) => {
    if (await etherscan.isVerified(address)) return false;
    const { input, contract, compilerVersion } = sourcesOf(metadata);
    const encodedArguments = new Interface(abi).encodeDeploy(args).slice(2);
    const ticket = await etherscan.verify(
      address,
      JSON.stringify(input),
      contract,
      `v${compilerVersion}`,
      encodedArguments,
    );
    const result = await etherscan.getVerificationStatus(ticket.message);
    if (!result.isSuccess() && !result.isAlreadyVerified()) throw new Error(result.message);
    return true;
  };
}

function sourcifyVerifier({ variables, chainId }: Target): Verifier {
  const sourcify = new Sourcify(chainId, variables.SOURCIFY_API_URL ?? SOURCIFY_API, "");
  return async ({ address, metadata }) => {
    if (await sourcify.isVerified(address)) return false;
    const sources = Object.entries(sourcesOf(metadata).input.sources).map(([path, { content }]) => [path, content]);
    await sourcify.verify(address, { ...Object.fromEntries(sources), "metadata.json": metadata });
    return true;
  };
}

function invalid(message: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidFlag", message, { remedy });
}
