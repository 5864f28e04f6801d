import { type ContractTransactionResponse, dnsEncode, id, namehash, type Signer } from "ethers";
import { deployments, ethers } from "hardhat";
import type { Deployment } from "hardhat-deploy/types";
import {
  type Site,
  Site__factory,
  SiteResolver__factory,
  type SiteRouter,
  SiteRouter__factory,
} from "../../src/core/generated";
import { PROFILE } from "../../test/support/fixture";

/** A content hash and a commit with no zero byte, since a zero in calldata would be cheaper. */
export function build(n: number): [contenthash: string, commit: string] {
  const digits = id(`build ${n}`).slice(2).replaceAll("0", "1");
  return [`0xe30101701220${digits}`, `0x${digits.slice(0, 40)}`];
}

export interface Workload {
  records: Record<string, Deployment>;
  addressOf(name: string): string;
  router: SiteRouter;
  admin: Signer;
  holder: Signer;
  publisher: Signer;
  stranger: Signer;
  /** The site with this label, connected to `holder`. */
  site(label: string): Promise<Site>;
  /** The gas to resolve a site's content hash. */
  resolve(label: string): Promise<number>;
}

/** A fresh deployment, by the deploy scripts, in which the holder already has one site. */
export async function deployWorkload(): Promise<Workload> {
  const records = await deployments.run();
  const addressOf = (name: string): string => {
    const record = records[name];
    if (!record) throw new Error(`The deploy scripts made no ${name}.`);
    return record.address;
  };
  const signer = (index: number): Promise<Signer> => ethers.provider.getSigner(index);
  const [admin, holder, publisher, stranger] = await Promise.all([signer(0), signer(1), signer(2), signer(3)]);
  const router = SiteRouter__factory.connect(addressOf("SiteRouter"), admin);
  const resolver = SiteResolver__factory.connect(addressOf("SiteResolver"), admin);
  await router.mint(holder, "first", PROFILE, ...build(0));

  const site = async (label: string): Promise<Site> =>
    Site__factory.connect(await router.siteOf(await router.tokenIdOf(label)), holder);
  const resolve = async (label: string): Promise<number> => {
    const name = `${label}.sites.eth`;
    const query = resolver.interface.encodeFunctionData("contenthash", [namehash(name)]);
    return Number(await resolver.resolve.estimateGas(dnsEncode(name), query));
  };
  return { records, addressOf, router, admin, holder, publisher, stranger, site, resolve };
}

export async function gasOf(sent: ContractTransactionResponse | Promise<ContractTransactionResponse>): Promise<number> {
  return Number((await (await sent).wait())?.gasUsed);
}

/** Runs `measure` and then puts the chain back as it was, so that no figure depends on another. */
export async function withSnapshot<T>(measure: () => Promise<T>): Promise<T> {
  const snapshot: unknown = await ethers.provider.send("evm_snapshot", []);
  const result = await measure();
  await ethers.provider.send("evm_revert", [snapshot]);
  return result;
}
