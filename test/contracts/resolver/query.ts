import { dnsEncode, namehash } from "ethers";
import { ENS } from "../renderer/scripted";

export const ADDR = "addr(bytes32)";
export const COIN_ADDR = "addr(bytes32,uint256)";

export const queryOf = (name: string, getter: string, ...args: unknown[]) =>
  ENS.encodeFunctionData(getter, [namehash(name), ...args]);

/** One record of a name, asked for through ENSIP-10's `resolve`. */
export async function recordOf(resolver: any, name: string, getter: string, ...args: unknown[]) {
  const reply = await resolver.resolve(dnsEncode(name, 255), queryOf(name, getter, ...args));
  return ENS.decodeFunctionResult(getter, reply)[0];
}

export async function textsOf(resolver: any, name: string, keys: string[]) {
  const values = await Promise.all(keys.map((key) => recordOf(resolver, name, "text", key)));
  return Object.fromEntries(keys.map((key, i) => [key, values[i]]));
}
