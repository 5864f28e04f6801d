import { readFileSync } from "node:fs";
import { concat, id, Interface, keccak256, namehash, ZeroHash, zeroPadValue } from "ethers";
import { ENS_REGISTRY } from "../../../src/core/chain/ens/abi";
import type { Build } from "../catalog";
import { deploy } from "../records/contracts";
import { FORMAT_VERSION } from "../records/files";
import type { Session } from "../session";

/** Puts ENS's own registry at its mainnet address, with `owner` holding the root. */
export async function installRegistry({ node, records }: Session, owner: string): Promise<void> {
  const { abi, bytecode, deployedBytecode } = published("@ensdomains/ens/build/contracts/ENSRegistry.json");
  await node.request("hardhat_setCode", [ENS_REGISTRY, deployedBytecode]);
  // What its constructor would have stored: the owner of node zero, in the mapping at slot zero.
  const rootOwner = keccak256(concat([ZeroHash, ZeroHash]));
  await node.request("hardhat_setStorageAt", [ENS_REGISTRY, rootOwner, zeroPadValue(owner, 32)]);
  const linkedData = { formatVersion: FORMAT_VERSION, codeHash: keccak256(deployedBytecode), fromBlock: 0 };
  records.save("ENSRegistry", { address: ENS_REGISTRY, abi, args: [], bytecode, linkedData });
}

export async function deployPublicResolver(session: Session): Promise<void> {
  const { abi, bytecode, deployedBytecode } = published("@ensdomains/resolver/build/contracts/PublicResolver.json");
  const record = { abi, bytecode, args: [ENS_REGISTRY] };
  await deploy(session, { name: "PublicResolver", asVersion: false, deployedBytecode, record });
}

/** Gives `eth` and the parent, a name directly under it, to `owner`. */
export async function registerParent({ records, sender }: Session, parent: string, owner: string): Promise<void> {
  const registry = new Interface(records.get("ENSRegistry").abi);
  const send = (summary: string, method: string, args: unknown[]): Promise<unknown> | undefined =>
    sender?.send({ summary, to: ENS_REGISTRY, data: registry.encodeFunctionData(method, args) });
  const label = id(parent.replace(/\.eth$/, ""));
  await send("Register eth", "setSubnodeOwner", [ZeroHash, id("eth"), owner]);
  await send(`Register ${parent}`, "setSubnodeRecord", [
    namehash("eth"),
    label,
    owner,
    records.get("PublicResolver").address,
    0,
  ]);
}

/** Read on demand, since each file holds megabytes of syntax tree. */
function published(path: string): Build {
  return JSON.parse(readFileSync(require.resolve(path), "utf8")) as Build;
}
