import type { DeployTarget } from "../../hardhat/deployment/target";
import type { Verifier } from "../../hardhat/metadata";
import { parseObject, readUpTo } from "../../src/core/http/replies";
import { retry, sleep } from "../../src/core/retry";
import { bytesToUtf8, utf8ToBytes } from "../../src/core/text/bytes";
import { exchange } from "../../src/node/http/exchange";

const SOURCIFY_API = "https://sourcify.dev/server";
const REQUEST_MS = 60_000;
const JOB_MS = 10 * 60_000;
const MAX_PAUSE_MS = 3000;
const MAX_REPLY_BYTES = 4 * 1024 * 1024;
const BUSY = [429, 502, 503, 504];

class Busy extends Error {}

/** The fields that are read, from any reply of the second API. */
interface Reply {
  match?: string | null;
  verificationId?: string;
  isJobCompleted?: boolean;
  contract?: { match?: string | null };
  error?: Reply;
  customCode?: string;
  message?: string;
}

/** Not through hardhat-verify, whose releases for Hardhat 2 speak only the first API, which has been shut down. */
export function sourcifyVerifier({ variables, chainId }: DeployTarget): Verifier {
  const api = `${(variables.SOURCIFY_API_URL ?? SOURCIFY_API).replace(/\/+$/, "")}/v2`;

  return async ({ address, transactionHash }, { input, contract, compilerVersion }) => {
    if ((await ask(`${api}/contract/${chainId}/${address}`)).match) return false;
    const submission = await ask(`${api}/verify/${chainId}/${address}`, {
      stdJsonInput: input,
      compilerVersion,
      contractIdentifier: contract,
      creationTransactionHash: transactionHash,
    });
    const { verificationId } = submission;
    const result = verificationId ? await finished(`${api}/verify/${encodeURIComponent(verificationId)}`) : submission;
    const { customCode, message } = result.error ?? result;
    if (customCode === "already_verified") return false;
    if (!result.contract?.match) throw new Error(message ?? "It found no match.");
    return true;
  };
}

async function finished(job: string): Promise<Reply> {
  const deadline = Date.now() + JOB_MS;
  for (let pause = 50; Date.now() < deadline; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
    const reply = await ask(job);
    if (reply.isJobCompleted !== false) return reply;
    await sleep(pause);
  }
  throw new Error("It is still compiling.");
}

/** A refusal has a JSON body too, which says why. */
function ask(url: string, body?: object): Promise<Reply> {
  const request = {
    method: body ? "POST" : "GET",
    headers: { "content-type": "application/json" },
    body: body && utf8ToBytes(JSON.stringify(body)),
    timeoutMs: REQUEST_MS,
  } as const;
  return retry(
    async () => {
      const { status, chunks, close } = await exchange(new URL(url), request).catch(() =>
        Promise.reject(new Error("It cannot be reached, or does not answer.")),
      );
      const reply = parseObject(bytesToUtf8(await readUpTo(chunks, MAX_REPLY_BYTES).finally(close)));
      if (BUSY.includes(status)) throw new Busy(`It is busy, and answered with HTTP ${status}.`);
      if (!reply) throw new Error(`It answered with HTTP ${status} and no JSON.`);
      return reply;
    },
    { attempts: 6, delayMs: 1000, leastWaitMs: (error) => (error instanceof Busy ? 0 : undefined) },
  );
}
