import { ethers } from "hardhat";

/** Deploys a contract that answers as `on` tells it to, and swallows any other call. */
export async function deployScripted() {
  const contract: any = await ethers.deployContract("ScriptedContract");
  return {
    address: contract.target as string,
    on: (call: string, data: string, { reverts = false, gas = 0, padding = 0 } = {}) =>
      contract.script(call, { data, reverts, gas, padding }),
  };
}

export const encode = (types: string[], ...values: unknown[]) =>
  ethers.AbiCoder.defaultAbiCoder().encode(types, values);

export const ENS = new ethers.Interface([
  "function contenthash(bytes32) view returns (bytes)",
  "function addr(bytes32) view returns (address)",
  "function addr(bytes32, uint256) view returns (bytes)",
  "function text(bytes32, string) view returns (string)",
  "function pubkey(bytes32) view returns (bytes32, bytes32)",
  "function resolve(bytes, bytes) view returns (bytes)",
  "function supportsInterface(bytes4) view returns (bool)",
  "error OffchainLookup(address, string[], bytes, bytes4, bytes)",
]);

/** The call by which a client asks whether a resolver follows ENSIP-10. */
export const WILDCARD_PROBE = ENS.encodeFunctionData("supportsInterface", ["0x9061b923"]);
