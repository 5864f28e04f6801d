import { invalidFlag } from "../../hardhat/deployment/findings";
import { openReadOnly } from "../../hardhat/deployment/run";
import { type DeployTarget, redactorFor } from "../../hardhat/deployment/target";
import { sourcesOf } from "../../hardhat/metadata";
import { SitemintError } from "../../src/core/errors";
import { printable } from "../../src/core/text/names";
import { etherscanVerifier } from "./etherscan";
import { sourcifyVerifier } from "./sourcify";

const SERVICES = { etherscan: etherscanVerifier, sourcify: sourcifyVerifier };

/** Submits the sources in each record and not the checkout's, so a contract can be verified after they have changed. */
export async function verifySources(target: DeployTarget, { only }: { only?: string }): Promise<void> {
  const chosen = Object.entries(SERVICES).filter(([service]) => !only || service === only.trim().toLowerCase());
  if (chosen.length === 0) throw invalidFlag("--only names no service.", "Give etherscan or sourcify.");
  if (!target.live) throw invalidFlag(`No explorer follows ${target.network}.`, "Give --network mainnet or sepolia.");
  const verifiers = chosen.map(([service, create]) => [service, create(target)] as const);

  // Secrets are hidden before `printable` shortens a message, because the redactor would miss half a key.
  const hide = redactorFor(target.variables);
  const failures: string[] = [];
  for (const [name, record] of (await openReadOnly(target)).records.all()) {
    if (record.metadata === undefined) continue;
    for (const [service, verify] of verifiers) {
      try {
        const submitted = await verify(record, sourcesOf(record.metadata));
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
