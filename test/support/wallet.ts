import type { Wallet } from "ethers";
import { ethers, network } from "hardhat";

/**
 * A double of a browser's wallet, with one key, on Hardhat's network.
 * @param intercept May answer a request in its place, or throw as a wallet does.
 */
export function walletOf(key: Wallet, intercept?: (method: string, params: any[]) => unknown) {
  return {
    async request({ method, params = [] }: { method: string; params?: any }): Promise<any> {
      const answer = await intercept?.(method, params);
      if (answer !== undefined) return answer;
      if (method === "eth_accounts" || method === "eth_requestAccounts") return [key.address.toLowerCase()];
      if (method === "eth_sendTransaction") {
        const { gas: gasLimit, ...transaction } = params[0];
        return (await key.connect(ethers.provider).sendTransaction({ ...transaction, type: undefined, gasLimit })).hash;
      }
      if (method !== "eth_signTypedData_v4") return network.provider.request({ method, params });
      const { domain, types, message } = JSON.parse(params[1]);
      delete types.EIP712Domain;
      return key.signTypedData(domain, types, message);
    },
  };
}
