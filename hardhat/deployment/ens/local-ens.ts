import { readFileSync } from "node:fs";
import { concat, id, Interface, keccak256, namehash, ZeroHash, zeroPadValue } from "ethers";
import { ENS_REGISTRY } from "../../../src/core/chain/ens/abi";
import type { Build } from "../catalog";
import { deploy } from "../records/contracts";
import { FORMAT_VERSION } from "../records/files";
import type { Session } from "../session";

/** Puts ENS's own registry at its mainnet address, with `owner` holding the root. */
export async function installRegistry({ node, records, target }: Session, owner: string): Promise<void> {
  const { abi, bytecode, deployedBytecode } = target.ens?.ENSRegistry ?? readEnsArtifact("ENSRegistry");
  await node.request("hardhat_setCode", [ENS_REGISTRY, deployedBytecode]);
  // What its constructor would have stored: the owner of node zero, in the mapping at slot zero.
  const rootOwner = keccak256(concat([ZeroHash, ZeroHash]));
  await node.request("hardhat_setStorageAt", [ENS_REGISTRY, rootOwner, zeroPadValue(owner, 32)]);
  const linkedData = { formatVersion: FORMAT_VERSION, codeHash: keccak256(deployedBytecode), fromBlock: 0 };
  records.save("ENSRegistry", { address: ENS_REGISTRY, abi, args: [], bytecode, linkedData });
}

export async function deployPublicResolver(session: Session): Promise<void> {
  const { abi, bytecode, deployedBytecode } = session.target.ens?.PublicResolver ?? readEnsArtifact("PublicResolver");
  const record = { abi, bytecode, args: [ENS_REGISTRY] };
  await deploy(session, { name: "PublicResolver", asVersion: false, deployedBytecode, record });
}

/** Gives the root, `eth` and the parent, a name directly under it, to `owner`. The deployer must hold the root. */
export async function registerParent({ records, deployer }: Session, parent: string, owner: string): Promise<void> {
  const registry = new Interface(records.get("ENSRegistry").abi);
  const send = (summary: string, method: string, args: unknown[]): Promise<unknown> | undefined =>
    deployer?.send({ summary, to: ENS_REGISTRY, data: registry.encodeFunctionData(method, args) });
  const label = id(parent.replace(/\.eth$/, ""));
  await send("Register eth", "setSubnodeOwner", [ZeroHash, id("eth"), deployer?.address]);
  await send(`Register ${parent}`, "setSubnodeRecord", [
    namehash("eth"),
    label,
    owner,
    records.get("PublicResolver").address,
    0,
  ]);
  if (owner === deployer?.address) return;
  for (const node of [namehash("eth"), ZeroHash]) await send(`Hand ENS to ${owner}`, "setOwner", [node, owner]);
}

/** Read on demand, since each file holds megabytes of syntax tree. */
export function readEnsArtifact(name: "ENSRegistry" | "PublicResolver"): Build {
  const path = `@ensdomains/${name === "ENSRegistry" ? "ens" : "resolver"}/build/contracts/${name}.json`;
  const { abi, bytecode, deployedBytecode } = JSON.parse(readFileSync(require.resolve(path), "utf8")) as Build;
  return { abi, bytecode, deployedBytecode };
}
