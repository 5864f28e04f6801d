import SafeAppsSDK from "@safe-global/safe-apps-sdk";
import type { Session } from "./session";

/** It never settles if the page around the frame is no Safe. */
export async function openSafe(): Promise<Session> {
  const sdk = new SafeAppsSDK();
  const { safeAddress, chainId } = await sdk.safe.getInfo();
  return {
    name: "Safe",
    address: String(safeAddress),
    chainId: Number(chainId),
    propose: async ({ transactions }) => String((await sdk.txs.send({ txs: transactions })).safeTxHash),
  };
}
