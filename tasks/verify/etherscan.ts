import { Etherscan } from "@nomicfoundation/hardhat-verify/etherscan";
import { Interface } from "ethers";
import type { DeployTarget } from "../../hardhat/deployment/target";
import type { Verifier } from "../../hardhat/metadata";
import { SitemintError } from "../../src/core/errors";
import { retry, sleep } from "../../src/core/retry";
import { grouped } from "../../src/core/text/text";

const OUTPUT_SELECTION = { "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "metadata"] } };
/** The free plan allows three calls a second. */
const CALL_SPACING_MS = 400;
/** Etherscan has refused more characters of source than this. It does not publish today's limit. */
const KNOWN_SOURCE_LIMIT = 500_000;
// The plugin's errors are told apart by their words, since under Hardhat `instanceof` fails for its classes.
const BUSY = /rate limit|per sec|too many (requests|calls)|too busy|status code: (429|50[234])/i;
const VERIFIED = /already (been )?verified/i;

export function etherscanVerifier({ variables, chainId }: DeployTarget): Verifier {
  const key = variables.ETHERSCAN_API_KEY;
  if (!key) {
    throw new SitemintError("input", "InvalidVariable", "ETHERSCAN_API_KEY is not set.", {
      remedy: "Set it, or give --only sourcify.",
    });
  }
  const etherscan = new Etherscan(key, "", "", chainId);
  // Given a chain id, the constructor ignores its URL.
  if (variables.ETHERSCAN_API_URL) etherscan.apiUrl = variables.ETHERSCAN_API_URL;

  let nextCallAt = 0;
  function paced<T>(call: () => Promise<T>): Promise<T> {
    const leastWaitMs = (error: unknown): number | undefined => (BUSY.test((error as Error).message) ? 0 : undefined);
    return retry(
      async () => {
        await sleep(Math.max(nextCallAt - Date.now(), 0));
        nextCallAt = Date.now() + CALL_SPACING_MS;
        return call();
      },
      { attempts: 6, delayMs: 1000, leastWaitMs },
    );
  }

  return async ({ address, abi, args }, { input, contract, compilerVersion }) => {
    // It also says no when it is rate-limited. The submission then finds out.
    if (await paced(() => etherscan.isVerified(address))) return false;
    const source = JSON.stringify({ ...input, settings: { ...input.settings, outputSelection: OUTPUT_SELECTION } });
    const encodedArguments = new Interface(abi).encodeDeploy(args).slice(2);
    try {
      const ticket = await paced(() =>
        etherscan.verify(address, source, contract, `v${compilerVersion}`, encodedArguments),
      );
      const result = await paced(() => etherscan.getVerificationStatus(ticket.message));
      if (!result.isSuccess()) throw new Error(result.message);
      return true;
    } catch (error) {
      const { message } = error as Error;
      if (VERIFIED.test(message)) return false;
      if (source.length <= KNOWN_SOURCE_LIMIT || /api key/i.test(message)) throw error;
      const size = `Its sources are ${grouped(source.length)} characters, and Etherscan has refused over ${grouped(KNOWN_SOURCE_LIMIT)}.`;
      throw new Error(`${size} Verify it on Sourcify, with --only sourcify. Etherscan said: ${message}`, {
        cause: error,
      });
    }
  };
}
