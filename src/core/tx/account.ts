import { getAddress, type Signer, toQuantity, TypedDataEncoder } from "ethers";
import { SitemintError } from "../errors";
import { explainError } from "../chain/contract-errors";
import type { Eip1193Provider } from "../chain/rpc/transport";
import type { Fees } from "./fees";

/** An account that signs by itself, as viem's `privateKeyToAccount` gives. */
export interface LocalAccount {
  address: string;
  signTransaction(transaction: never): Promise<string>;
  signTypedData(parameters: never): Promise<string>;
}

/** A viem wallet client, or a wallet's own EIP-1193 provider. Without `account`, its first account acts. */
export interface WalletClient {
  account?: { address: string };
  request(request: never): Promise<unknown>;
}

/** An ethers signer, a viem account or wallet client, or an EIP-1193 wallet. */
export type AnySigner = Signer | LocalAccount | WalletClient;

export interface UnsignedTransaction extends Fees {
  chainId: number;
  to?: string;
  data: string;
  value: bigint;
  gasLimit: bigint;
  /** The chain has no EIP-1559. */
  legacy: boolean;
}

/** `capped`: the user has capped the fees, so a wallet is given ours and does not choose its own. */
type WalletRequest = UnsignedTransaction & { capped: boolean };

/** One interface for every kind of signer. It either signs a transaction or sends it, and fails only with a `SitemintError`. */
export type Account = Pick<Signer, "signTypedData"> & { address: string } & (
    | { sign(transaction: UnsignedTransaction, nonce: number): Promise<string> }
    /** `isWallet`: a person answers it, which may take any time. */
    | { send(transaction: WalletRequest): Promise<string>; isWallet: boolean }
  );

export function openAccount(signer: AnySigner): Promise<Account> {
  return guarded(async (): Promise<Account> => {
    const given: AnySigner = Object(signer);
    if ("getAddress" in given) return fromEthers(given);
    if (isLocal(given)) return fromViem(given);
    if ("request" in given) return isLocal(given.account) ? fromViem(given.account) : fromWallet(given);
    throw new SitemintError("input", "InvalidSigner", "The signer cannot sign.");
  })();
}

async function fromEthers(signer: Signer): Promise<Account> {
  const request = ({ chainId, to, data, value, gasLimit, ...fees }: UnsignedTransaction, withFees = true): object => {
    return { chainId, to, data, value, gasLimit, ...(withFees && { type: fees.legacy ? 0 : 2, ...feeFields(fees) }) };
  };
  // Only ethers' JsonRpcSigner has a wallet behind it. Any other signer would take the node's bare suggestion.
  const isWallet = "sendUncheckedTransaction" in signer;
  const common = {
    address: getAddress(await signer.getAddress()),
    signTypedData: guarded<Signer["signTypedData"]>((...typed) => signer.signTypedData(...typed)),
  };
  return "signingKey" in signer || !signer.provider
    ? { ...common, sign: guarded((unsigned, nonce) => signer.signTransaction({ ...request(unsigned), nonce })) }
    : {
        ...common,
        isWallet,
        send: guarded(
          async (unsigned) => (await signer.sendTransaction(request(unsigned, unsigned.capped || !isWallet))).hash,
        ),
      };
}

function fromViem(account: LocalAccount): Account {
  return {
    address: getAddress(account.address),
    signTypedData: guarded((domain, types, message) => {
      const primaryType = TypedDataEncoder.getPrimaryType(types);
      return account.signTypedData({ domain, types, primaryType, message } as never);
    }),
    sign: guarded(({ chainId, to, data, value, gasLimit: gas, ...fees }, nonce) =>
      account.signTransaction({ chainId, to, data, value, gas, nonce, ...feeFields(fees) } as never),
    ),
  };
}

async function fromWallet(client: WalletClient): Promise<Account> {
  const ask = <T>(method: string, ...params: unknown[]): Promise<T> =>
    (client as Eip1193Provider).request({ method, params }) as Promise<T>;
  const first = async (method: string): Promise<string | undefined> => (await ask<string[]>(method))[0];
  const from = getAddress(
    client.account?.address ?? (await first("eth_accounts")) ?? (await first("eth_requestAccounts")) ?? "",
  );

  async function requireChain(wanted: unknown): Promise<void> {
    const chainId = Number(await ask("eth_chainId"));
    if (chainId === Number(wanted)) return;
    throw new SitemintError(
      "input",
      "WrongChain",
      `The wallet is on chain ${chainId}, and this is for chain ${wanted}.`,
      {
        remedy: "Switch the wallet's network.",
      },
    );
  }
  return {
    address: from,
    isWallet: true,
    signTypedData: guarded(async (domain, types, message) => {
      await requireChain(domain.chainId);
      return ask("eth_signTypedData_v4", from, JSON.stringify(TypedDataEncoder.getPayload(domain, types, message)));
    }),
    send: guarded(async ({ chainId, to, data, value, gasLimit: gas, capped, ...fees }) => {
      await requireChain(chainId);
      const amounts = Object.entries({ chainId, value, gas, ...(capped && feeFields(fees)) });
      const spelled = Object.fromEntries(amounts.map(([name, amount]) => [name, toQuantity(amount)]));
      return ask("eth_sendTransaction", { from, to, data, ...spelled });
    }),
  };
}

function isLocal(account: unknown): account is LocalAccount {
  return typeof (account as LocalAccount | undefined)?.address === "string" && "signTypedData" in Object(account);
}

function feeFields({ legacy, maxFeePerGas, maxPriorityFeePerGas }: Fees & { legacy: boolean }): Record<string, bigint> {
  return legacy ? { gasPrice: maxFeePerGas } : { maxFeePerGas, maxPriorityFeePerGas };
}

function guarded<Work extends (...args: never[]) => Promise<unknown>>(work: Work): Work {
  return (async (...args) => {
    try {
      return await work(...args);
    } catch (cause) {
      throw explainError(cause) ?? new SitemintError("refused", "SignerFailed", "The wallet failed.", { cause });
    }
  }) as Work;
}
