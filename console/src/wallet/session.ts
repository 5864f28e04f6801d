import { effect, signal } from "@preact/signals";
import { resolveAccount, type SafeBatch } from "sitemint/core";
import { collection, settings } from "../chain/node";

export interface WalletProvider {
  request(request: { method: string; params?: unknown[] }): Promise<unknown>;
  on?(event: string, listener: (value: never) => void): void;
  removeListener?(event: string, listener: (value: never) => void): void;
}

export interface Wallet {
  id: string;
  name: string;
  icon?: string;
  provider: WalletProvider;
}

export type Session = { name: string; address: string; chainId: number } & (
  | { provider: WalletProvider }
  /** A Safe. It gives the proposal's hash, or nothing if the proposal is saved as a file. */
  | { propose(batch: SafeBatch): Promise<string | undefined> }
);

/** A framed page can be clickjacked, so in a frame only the host's Safe acts, and never the user's wallet. */
export const isFramed = window.parent !== window;
export const session = signal<Session>();
const announced = signal<Wallet[]>([]);
const REMEMBERED = "sitemint-wallet";
let stopListening: (() => void) | undefined;

/** Finds wallets by EIP-6963, or in a frame the Safe. */
export function findWallets(): void {
  if (isFramed) return void connectSafe();
  addEventListener("eip6963:announceProvider", (event) => {
    const { info, provider } = (event as CustomEvent).detail ?? {};
    if (!info || !provider || announced.value.some(({ id }) => id === String(info.uuid))) return;
    const icon = /^data:image\//.test(info.icon) ? info.icon : undefined;
    announced.value = [...announced.value, { id: String(info.uuid), name: String(info.name), icon, provider }];
  });
  dispatchEvent(new Event("eip6963:requestProvider"));

  let name = withStorage((storage) => storage.getItem(REMEMBERED));
  effect(() => {
    const wallet = listWallets().find((each) => each.name === name);
    if (!wallet) return;
    name = undefined;
    // `eth_accounts` opens no prompt. A wallet that is locked, or no longer allows this page, stays disconnected.
    connectWallet(wallet, "eth_accounts").catch(() => undefined);
  });
}

/** A browser may forbid its storage, and the wallet is then only not remembered. */
function withStorage<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** Acts for a Safe outside its app: each write is saved as a file for the Safe's Transaction Builder. */
export async function connectSafeByFile(account: string): Promise<void> {
  const chain = collection.value?.chain;
  if (!chain) throw new Error("The node has not answered yet.");
  const address = await resolveAccount({ chain, account });
  async function propose(batch: SafeBatch): Promise<undefined> {
    const href = URL.createObjectURL(new Blob([JSON.stringify(batch, null, 2)], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: "sitemint-safe.json" }).click();
  }
  forgetWallet();
  session.value = { name: "Safe file", address, chainId: settings.chainId, propose };
}

/** It never settles if the page around the frame is not a Safe's. */
async function connectSafe(): Promise<void> {
  const sdk = new (await import("@safe-global/safe-apps-sdk")).default();
  const { safeAddress, chainId } = await sdk.safe.getInfo();
  session.value = {
    name: "Safe",
    address: String(safeAddress),
    chainId: Number(chainId),
    propose: async ({ transactions }) => String((await sdk.txs.send({ txs: transactions })).safeTxHash),
  };
}

export function listWallets(): Wallet[] {
  if (isFramed) return [];
  // The browser inside a phone's wallet may have only this.
  const { ethereum } = window as { ethereum?: WalletProvider };
  const injected = ethereum ? [{ id: "injected", name: "Browser wallet", provider: ethereum }] : [];
  return [...demoWallets(), ...(announced.value.length > 0 ? announced.value : injected)];
}

function demoWallets(): Wallet[] {
  const chain = collection.value?.chain;
  if (!chain?.local) return [];
  return (settings.demoAccounts ?? []).map(({ name, address }) => ({
    id: address,
    name,
    provider: {
      request: async ({ method, params = [] }) =>
        /^eth_(requestA|a)ccounts$/.test(method) ? [address] : chain.provider.send(method, params),
    },
  }));
}

export async function connectWallet({ name, provider }: Wallet, method = "eth_requestAccounts"): Promise<void> {
  const [address] = (await provider.request({ method })) as string[];
  if (!address) throw new Error("The wallet gave no account. Unlock it, and try again.");
  const chainId = Number(await provider.request({ method: "eth_chainId" }));
  // The person may have chosen another wallet while a remembered one was slow to answer.
  if (method === "eth_accounts" && session.value) return;
  disconnect();
  withStorage((storage) => storage.setItem(REMEMBERED, name));
  const listeners = Object.entries({
    accountsChanged: ([next]: string[]) => (next ? update({ address: next }) : disconnect()),
    chainChanged: (next: string) => update({ chainId: Number(next) }),
  });
  for (const [event, listener] of listeners) provider.on?.(event, listener);
  stopListening = () => listeners.forEach(([event, listener]) => provider.removeListener?.(event, listener));
  session.value = { name, address, chainId, provider };
}

export function forgetWallet(): void {
  withStorage((storage) => storage.removeItem(REMEMBERED));
  disconnect();
}

function disconnect(): void {
  stopListening?.();
  session.value = undefined;
}

/** Asks the wallet to move to the console's chain, if it is on another. */
export async function switchNetwork(provider: WalletProvider): Promise<void> {
  const chainId = async (): Promise<number> => Number(await provider.request({ method: "eth_chainId" }));
  if ((await chainId()) !== settings.chainId) {
    const params = [{ chainId: `0x${settings.chainId.toString(16)}` }];
    await provider.request({ method: "wallet_switchEthereumChain", params });
  }
  update({ chainId: await chainId() });
}

/** Wallets give addresses in any case. */
export function isMe(address: string | undefined): boolean {
  return address !== undefined && address.toLowerCase() === session.value?.address.toLowerCase();
}

function update(change: { address?: string; chainId?: number }): void {
  if (session.value) session.value = { ...session.value, ...change };
}
