import { concat, id, keccak256, ZeroHash } from "ethers";
import type { Scene } from "../../support/scene";

/** 255 bytes, which is the most that a site can link. */
export const LONGEST_NAME = [..."abcd"].map((letter) => letter.repeat(60)).join(".") + ".harbour.eth";

/** ENSIP-1's node of the very bytes given, where ethers would normalise them first. */
export const rawNode = (name: string) =>
  name.split(".").reduceRight((node, label) => keccak256(concat([node, id(label)])), ZeroHash);

/** Registers a name of any depth and spelling under `eth`, for the admin. */
export async function register({ ens, admin }: Scene, name: string, resolver: unknown) {
  const labels = name.split(".");
  for (let i = labels.length - 2; i >= 0; i--) {
    await ens.setSubnodeRecord!(rawNode(labels.slice(i + 1).join(".")), id(labels[i]!), admin, resolver, 0);
  }
}

/** Registers the name with the real public resolver, grants the site's writer there, and links it. */
export async function registerAndLink(scene: Scene, name: string) {
  const { site, publicResolver } = scene;
  await register(scene, name, publicResolver);
  await publicResolver.setAuthorisation!(rawNode(name), await site.nameWriter(), true);
  await site.linkName(name, publicResolver);
}
