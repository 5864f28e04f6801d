import { AbiCoder, formatEther, type FunctionFragment, keccak256, type TypedDataDomain, ZeroHash } from "ethers";
import { SitemintError } from "../errors";
import { sleep } from "../retry";
import { RevertError } from "../chain/contract-errors";
import { contractAt, interfaceOf, routerContract } from "../chain/contracts";
import { parseEther } from "../chain/parse";
import { callAt } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { type Call, estimateGas } from "../tx/gas";
import { type AnySigner, openAccount } from "../tx/account";
import type { WriteOptions } from "../execute/types";
import { type ChainSnapshot, refreshSnapshot, type WriteContext } from "../execute/context";
import { isSigned } from "../execute/mode";
import type { Step, WritePlan } from "../execute/plan";
import { requireFundsFor } from "../execute/send";
import type { Collection } from "../site/find";
import type { Minter } from "../site/minter";
import { type Profile, PROFILE_FIELDS } from "../site/state";

export interface PurchaseOptions extends Pick<WriteOptions, "confirm"> {
  /** In ether. The most to pay the operator's minter, if the sender has no Minter role. */
  maxPrice?: string | number;
  /** Asked, with the fee in wei, if there is no `maxPrice`. `confirm` will do as well. */
  acceptPrice?(fee: bigint): Promise<boolean> | boolean;
  /** The owner's signer, if the owner is not the buyer. The minter hands nobody a site without its signature. */
  ownerSigner?: AnySigner;
}

export interface Order {
  to: string;
  label: string;
  profile: Profile;
  contenthash: string;
  commit: string;
}

/** Under the dearest fork's prices: what the minter adds to the router's own mint, and what a commitment takes. */
const MINTER_GAS = 120_000;
const COMMIT_GAS = 140_000;
const CONSENT_SECONDS = 86_400;
/** Of the 24 hours that a commitment lasts. */
const USABLE_SECONDS = 23 * 3600;
const POLL_MS = 2000;
const fieldsOf = (type: string, ...names: string[]): { name: string; type: string }[] =>
  names.map((name) => ({ name, type }));
const CONSENT_TYPES = {
  Consent: [
    ...fieldsOf("address", "to"),
    ...fieldsOf("string", "label"),
    ...fieldsOf("Profile", "profile"),
    ...fieldsOf("bytes", "contenthash", "commit"),
    ...fieldsOf("uint256", "deadline"),
  ],
  Profile: fieldsOf("string", ...PROFILE_FIELDS),
};

/** Buying one label from the operator's minter: a commitment, a wait, and the order with its fee. */
export class Purchase {
  /** The most that the buyer has agreed to pay, in wei. */
  private limit: bigint;

  constructor(
    private readonly write: WriteContext,
    private readonly collection: Collection,
    private readonly minter: Minter,
    private readonly options: PurchaseOptions,
  ) {
    this.limit = options.maxPrice === undefined ? BigInt(minter.fee) : parseEther(options.maxPrice);
  }

  /**
   * Throws whatever would fail the reveal, before anything is uploaded or paid.
   * @param mint The call that the minter will make to the router.
   */
  async check(chain: Chain, { to, label }: Order, mint: Call): Promise<void> {
    const { write, collection, minter, options } = this;
    const { from, via } = write;
    if (isSigned(via) || via.mode === "safe") {
      const message = `${from} has no Minter role, so it must buy the site. That takes two transactions with a secret, which no Safe file or signed request can hold.`;
      throw new SitemintError("input", "PurchaseNeedsKey", message);
    }
    const signer = options.ownerSigner && (await openAccount(options.ownerSigner)).address;
    if (to !== from && to !== signer) {
      throw new SitemintError(
        "refused",
        "RecipientNotConsenting",
        `The minter sells ${to} a site only with its signature.`,
        {
          remedy: "Buy it from that account, or buy it for yourself and then transfer it.",
        },
      );
    }
    const [blocked] = await Promise.all([
      routerContract({ chain, collection }).isAccountBlocked(from),
      contractAt(chain, "SiteMinter", minter.address).requireForSale(label),
      callAt(chain, { ...mint, from: minter.address }),
    ]);
    if (blocked)
      throw new SitemintError("refused", "AccountBlocked", `The operator has blocked the account ${from}.`, {
        remedy: "Ask the operator to unblock it.",
      });

    const value = this.requireAffordable(BigInt(minter.fee));
    const assumedGas = (await estimateGas(chain, minter.address, mint)) + MINTER_GAS + COMMIT_GAS;
    await requireFundsFor(write, chain, { ...mint, value, assumedGas });
  }

  /** Throws unless the buyer has agreed to the price, or will be asked to confirm it. */
  async acceptPrice(): Promise<void> {
    const { write, options } = this;
    const fee = BigInt(this.minter.fee);
    if (write.via.mode === "dry-run" || fee === 0n || options.maxPrice !== undefined || options.confirm) return;
    if (await options.acceptPrice?.(fee)) return;
    throw new SitemintError(
      "input",
      "PriceNotAccepted",
      `A site costs ${formatEther(fee)} ETH, and that was not accepted.`,
    );
  }

  /** The steps that are left. A commitment that an earlier run made is used, and not paid for again. */
  async plan({ chain, now }: ChainSnapshot, order: Order, mint: Call): Promise<Pick<WritePlan, "steps" | "effects">> {
    const { minter } = this;
    const abi = interfaceOf("SiteMinter");
    const [secret, consent] = [await this.saltOf(order), await this.consentTo(order, now)];
    const readyAtOf = async (salt: string): Promise<number> =>
      Number(await contractAt(chain, "SiteMinter", minter.address).readyAt(commitmentOf(order, salt)));
    const [first, gas] = await Promise.all([readyAtOf(secret), estimateGas(chain, minter.address, mint)]);
    // A commitment cannot be renewed while it stands, so one that may expire before the reveal is passed over.
    const salt = first !== 0 && now > first + USABLE_SECONDS ? keccak256(secret) : secret;
    const call = {
      to: minter.address,
      data: abi.encodeFunctionData("mint", [order, salt, ...consent]),
      value: BigInt(minter.fee),
    };
    const reveal: Step = { ...call, assumedGas: gas + MINTER_GAS, isDeferred: true };

    const price = `It costs ${formatEther(minter.fee)} ETH, paid to the operator, besides gas.`;
    if ((await readyAtOf(salt)) !== 0)
      return { steps: [reveal], effects: [price, "The commitment from an earlier try is used."] };
    const commit = { to: minter.address, data: abi.encodeFunctionData("commit", [commitmentOf(order, salt)]) };
    return {
      steps: [commit, reveal],
      effects: [price, "It takes two transactions, a minute apart, so that nobody can take the label in between."],
    };
  }

  /** A key signs the same words the same way, so the next run finds the secret again with nothing kept on disk. */
  private async saltOf(order: Order): Promise<string> {
    const { via } = this.write;
    if (via.mode !== "send") return ZeroHash;
    const types = { Secret: [...fieldsOf("string", "purpose"), ...fieldsOf("bytes32", "order")] };
    const words = { purpose: "Hide this order until it is revealed", order: commitmentOf(order, ZeroHash) };
    return keccak256(await via.account.signTypedData(this.domain(), types, words));
  }

  private async consentTo(order: Order, now: number): Promise<[deadline: number, signature: string]> {
    const { write, options } = this;
    if (order.to === write.from || write.via.mode !== "send" || !options.ownerSigner) return [0, "0x"];
    const account = await openAccount(options.ownerSigner);
    const deadline = now + CONSENT_SECONDS;
    return [deadline, await account.signTypedData(this.domain(), CONSENT_TYPES, { ...order, deadline })];
  }

  /** Only the node knows when its clock has passed the wait. The fee is the one that holds then. */
  async waitToReveal({ to, data }: Call, last: ChainSnapshot): Promise<Call> {
    const { write, minter } = this;
    const deadline = Date.now() + (write.via.mode === "send" ? write.via.timeoutMs : 0);
    for (let head = last; ;) {
      head = await refreshSnapshot(write, head);
      const value = this.requireAffordable(await contractAt(head.chain, "SiteMinter", minter.address).fee());
      try {
        await estimateGas(head.chain, write.from, { to, data, value });
        return { to, data, value };
      } catch (error) {
        if (!(error instanceof RevertError && error.code === "CommitmentTooNew") || Date.now() > deadline) throw error;
      }
      write.progress("wait", "Waiting for the commitment to be a minute old");
      await sleep(write.chain.local ? POLL_MS / 4 : POLL_MS, write.signal);
    }
  }

  private requireAffordable(fee: bigint): bigint {
    if (fee <= this.limit) return fee;
    const message = `A site now costs ${formatEther(fee)} ETH, which is over the ${formatEther(this.limit)} ETH that you accepted.`;
    throw new SitemintError("refused", "PriceTooHigh", message);
  }

  private domain(): TypedDataDomain {
    return {
      name: "SiteMinter",
      version: "1",
      chainId: this.write.chain.chainId,
      verifyingContract: this.minter.address,
    };
  }
}

/** Computed here, since the node must not learn the salt before the commitment is in a block. */
function commitmentOf(order: Order, salt: string): string {
  const { inputs } = interfaceOf("SiteMinter").getFunction("commitmentOf") as FunctionFragment;
  return keccak256(AbiCoder.defaultAbiCoder().encode(inputs, [order, salt]));
}
