import { readFileSync } from "node:fs";
import { concat, Contract, ContractFactory, dataLength, type Signer, solidityPacked, ZeroAddress } from "ethers";
import { mined } from "./anvil";

const DELEGATE_CALL = 1;
const SAFE_TX = [
  ["address", "to"],
  ["uint256", "value"],
  ["bytes", "data"],
  ["uint8", "operation"],
  ["uint256", "safeTxGas"],
  ["uint256", "baseGas"],
  ["uint256", "gasPrice"],
  ["address", "gasToken"],
  ["address", "refundReceiver"],
  ["uint256", "nonce"],
].map(([type, name]) => ({ type: type!, name: name! }));

interface Batch {
  chainId: string;
  meta: { createdFromSafeAddress: string };
  transactions: { to: string; value: string; data: string }[];
}

export type Safe = Awaited<ReturnType<typeof deploySafe>>;

/** Deploys a contract of `{ abi, bytecode }` and waits for it. */
export async function deployArtifact({ abi, bytecode }: any, signer: Signer, ...args: unknown[]) {
  const transaction = await new ContractFactory(abi, bytecode).getDeployTransaction(...args);
  return new Contract((await mined(signer.sendTransaction(transaction))).contractAddress, abi, signer);
}

/** A real Safe 1.4.1 behind its proxy, on any chain. Every owner has to sign, and the first one pays. */
export async function deploySafe(owners: Signer[]) {
  const payer = owners[0]!;
  const artifact = (path: string) =>
    JSON.parse(readFileSync(require.resolve(`@safe-global/safe-contracts/build/artifacts/contracts/${path}`), "utf8"));
  const singleton = await deployArtifact(artifact("Safe.sol/Safe.json"), payer);
  const proxy = await deployArtifact(artifact("proxies/SafeProxy.sol/SafeProxy.json"), payer, singleton);
  const multiSend = await deployArtifact(artifact("libraries/MultiSendCallOnly.sol/MultiSendCallOnly.json"), payer);
  const handler = await deployArtifact(
    artifact("handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler.json"),
    payer,
  );
  const address = await proxy.getAddress();
  const safe = new Contract(address, singleton.interface, payer);
  await mined(safe.setup!(owners, owners.length, ZeroAddress, "0x", handler, ZeroAddress, 0, ZeroAddress));

  /** Makes the calls in one transaction, as the Safe app does. */
  async function call(calls: { to: unknown; data: string; value?: string }[], overrides = {}) {
    const packed = calls.map(({ to, value = "0", data }) =>
      solidityPacked(["uint8", "address", "uint256", "uint256", "bytes"], [0, to, value, dataLength(data), data]),
    );
    const data = multiSend.interface.encodeFunctionData("multiSend", [concat(packed)]);
    const fields = [multiSend.target, 0, data, DELEGATE_CALL, 0, 0, 0, ZeroAddress, ZeroAddress];
    const values = [...fields, await safe.nonce!()];
    const message = Object.fromEntries(SAFE_TX.map(({ name }, index) => [name, values[index]]));
    const domain = { chainId: (await payer.provider!.getNetwork()).chainId, verifyingContract: address };
    const signed = [];
    for (const owner of owners) {
      const signature = await owner.signTypedData(domain, { SafeTx: SAFE_TX }, message);
      signed.push({ owner: BigInt(await owner.getAddress()), signature });
    }
    const signatures = signed.sort((a, b) => (a.owner < b.owner ? -1 : 1)).map(({ signature }) => signature);
    return mined(safe.execTransaction!(...fields, concat(signatures), overrides));
  }

  /** Executes a Transaction Builder file, given by its path or its contents, which must be meant for this Safe. */
  async function execute(file: string | Batch) {
    const batch: Batch = typeof file === "string" ? JSON.parse(readFileSync(file, "utf8")) : file;
    if (BigInt(batch.chainId) !== (await payer.provider!.getNetwork()).chainId) throw new Error("Another chain's file");
    if (batch.meta.createdFromSafeAddress !== address) throw new Error("Another Safe's file");
    return call(batch.transactions);
  }

  return { address, call, execute };
}
