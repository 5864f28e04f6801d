import { contractAt } from "../chain/contracts";
import { chainTime } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import type { Account } from "../tx/account";
import { type Call, gasLimitFor, MAX_GAS } from "../tx/gas";
import type { Executed, Job } from "./plan";
import { type SignedRequest, signRequest } from "./request";

/** What a linked name's resolver must be offered, with the 64th that each call on the way keeps back. */
const LINKED_NAME_GAS = 1_350_000;

/** Signs a plan as a request that anyone can relay. */
export async function sign(job: Job<"sign">): Promise<Executed> {
  return { outcome: "signed", from: job.write.from, request: await signPlan(job) };
}

export async function signPlan({ via, head, plan, estimates }: Job<"sign"> | Job<"relay">): Promise<SignedRequest> {
  const { router, buildCount } = plan;
  const [step, second] = plan.steps;
  if (!router || !step || second || step.value) throw new Error("A signed request holds one call, and no ether.");
  const gasLimit = gasLimitFor(estimates[0] ?? 0, step.minGas);
  const request = await signCall(head.chain, router, via, { ...step, gasLimit });
  return buildCount === undefined ? request : { ...request, buildCount };
}

/** Signs a call as the signer's next request to the router's forwarder. */
export async function signCall(
  chain: Chain,
  router: string,
  { account, validFor }: { account: Account; validFor: number },
  { to, data, gasLimit }: Call & { gasLimit: number },
): Promise<SignedRequest> {
  const from = account.address;
  const forwarder = await contractAt(chain, "SiteRouter", router).trustedForwarder();
  const [nonce, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  return signRequest(account, {
    chainId: chain.chainId,
    forwarder,
    from,
    to,
    // A name may be linked between the signing and the relay. The relayer pays only for what is used.
    gas: Math.max(Math.min(gasLimit + LINKED_NAME_GAS, MAX_GAS), gasLimit),
    nonce: Number(nonce),
    deadline: now + validFor,
    data,
  });
}
