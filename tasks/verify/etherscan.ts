import { Etherscan } from "@nomicfoundation/hardhat-verify/etherscan";
import { ContractAlreadyVerifiedError } from "@nomicfoundation/hardhat-verify/internal/errors";
import { Interface } from "ethers";
import type { Target } from "../../hardhat/deployment/target";
import { SitemintError } from "../../src/core/errors";
import type { Verifier } from "./verifier";

const OUTPUT_SELECTION = { "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "metadata"] } };

export function etherscanVerifier({ variables, chainId }: Target): Verifier {
  const key = variables.ETHERSCAN_API_KEY;
  if (!key) {
    throw new SitemintError("input", "InvalidVariable", "ETHERSCAN_API_KEY is not set.", {
      remedy: "Set it, or give --only sourcify.",
    });
  }
  const etherscan = new Etherscan(key, "", "", chainId);
  // Given a chain id, the constructor ignores its URL.
  if (variables.ETHERSCAN_API_URL) etherscan.apiUrl = variables.ETHERSCAN_API_URL;

  return async ({ address, abi, args }, { input, contract, compilerVersion }) => {
    if (await etherscan.isVerified(address)) return false;
    const source = JSON.stringify({ ...input, settings: { ...input.settings, outputSelection: OUTPUT_SELECTION } });
    const encodedArguments = new Interface(abi).encodeDeploy(args).slice(2);
    try {
      const ticket = await etherscan.verify(address, source, contract, `v${compilerVersion}`, encodedArguments);
      const result = await etherscan.getVerificationStatus(ticket.message);
      if (!result.isSuccess() && !result.isAlreadyVerified()) throw new Error(result.message);
      return result.isSuccess();
    } catch (error) {
      // `isVerified` also says no when it is rate-limited.
      if (error instanceof ContractAlreadyVerifiedError) return false;
      throw error;
    }
  };
}
