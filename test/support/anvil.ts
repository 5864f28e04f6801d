import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { HDNodeWallet, JsonRpcProvider, Network, Wallet } from "ethers";

const CHAIN_ID = 1;
const MNEMONIC = "test test test test test test test test test test test junk";

export type Anvil = Awaited<ReturnType<typeof startAnvil>>;

/** A chain with mainnet's id in another process, on a free loopback port. It mines each transaction at once. */
export async function startAnvil(options = ["--chain-id", `${CHAIN_ID}`]) {
  // The package's launcher would stand between us and the process that we have to stop.
  const build = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const binary = require.resolve(`@foundry-rs/anvil-${build}/bin/anvil${process.platform === "win32" ? ".exe" : ""}`);
  const flags = ["--host", "127.0.0.1", "--port", "0", "--hardfork", "osaka", ...options];
  const child = spawn(binary, flags, { stdio: ["ignore", "pipe", "inherit"] });
  const kill = () => void child.kill("SIGKILL");
  process.once("exit", kill);

  let url = "";
  for await (const line of createInterface(child.stdout)) {
    if (!line.startsWith("Listening on ")) continue;
    url = `http://${line.slice("Listening on ".length)}`;
    break;
  }
  if (!url) throw new Error("anvil did not start");
  child.stdout.resume();

  const network = new Network("anvil", CHAIN_ID);
  const provider = new JsonRpcProvider(url, network, { staticNetwork: network, cacheTimeout: -1, batchMaxCount: 1 });
  const root = HDNodeWallet.fromPhrase(MNEMONIC, "", "m/44'/60'/0'/0");
  return {
    url,
    provider,
    /** Ten funded accounts. */
    wallets: Array.from({ length: 10 }, (_, index) => new Wallet(root.deriveChild(index).privateKey, provider)),
    async stop() {
      provider.destroy();
      process.off("exit", kill);
      kill();
      await once(child, "exit");
    },
  };
}

/** Waits until a transaction has succeeded. ethers' own `wait` looks only every four seconds. */
export async function mined(sending: Promise<{ hash: string; provider: any }>) {
  const { hash, provider } = await sending;
  for (; ; await new Promise((resolve) => setTimeout(resolve, 10))) {
    const receipt = await provider.getTransactionReceipt(hash);
    if (receipt?.status === 0) throw new Error(`${hash} reverted`);
    if (receipt) return receipt;
  }
}
