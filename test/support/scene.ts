import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { type Contract, type ContractTransactionResponse, dnsEncode, Interface, namehash } from "ethers";
import { ethers } from "hardhat";
import { commitOf, deploySystem, hashOf, mintSite, registerName, SiteRole } from "./fixture";

export const DAY = 24 * 60 * 60;
export const OWN_NAME = "lantern.eth";
export const OWN_NODE = namehash(OWN_NAME);

/** The modes of the `UnrulyResolver` double. */
export const Mode = { Accept: 0, Refuse: 1, BurnGas: 2, Costly: 3, HugeRevert: 4, HugeReturn: 5, CallBack: 6 };
export const Vote = { Awaited: 0, Approved: 1, Withdrawn: 2, Ineligible: 3 };
export const MirrorStatus = { None: 0, Pending: 1, Approved: 2, Rejected: 3, Removed: 4 };

export type Scene = Awaited<ReturnType<typeof deployScene>>;

async function deployScene() {
  const system = await deploySystem();
  const [owner, controller, publisher, guardian, operator, buyer, host, stranger] = system.accounts as any[];
  const site: any = await mintSite(system);
  await site.grantRole(SiteRole.Controller, controller);
  await site.grantRole(SiteRole.Publisher, publisher);
  await site.grantRole(SiteRole.Guardian, guardian);
  await registerName(system, "lantern", owner);
  return { ...system, site, owner, controller, publisher, guardian, operator, buyer, host, stranger };
}

/** Token 1, `docs`, with build 1 live and a Controller, a Publisher and a Guardian. Its owner also has `lantern.eth`, not linked. */
export const loadScene = () => loadFixture(deployScene);

/** The scene with a delay of one day, and the Publisher's build 2 pending. */
export async function loadReview(contenthash = hashOf(2)) {
  const scene = await loadScene();
  await scene.site.setReviewDelay(DAY);
  await scene.site.connect(scene.publisher).publish(contenthash, commitOf(2));
  return scene;
}

/** The scene with a delay of one day, two Reviewers who must both approve, and the Publisher's build 2 pending. */
export async function loadGated() {
  const scene = await loadScene();
  const reviewers = scene.accounts.slice(8, 10) as [any, any];
  await scene.site.multicall([
    callData(scene.site, "setReviewDelay", DAY),
    callData(scene.site, "setApprovalThreshold", 2),
    ...reviewers.map(({ address }) => callData(scene.site, "grantRole", SiteRole.Reviewer, address)),
  ]);
  await scene.site.connect(scene.publisher).publish(hashOf(2), commitOf(2));
  return { ...scene, reviewers };
}

/** Grants the site's writer on the real public resolver, and links `lantern.eth`. */
export async function linkOwnName({ site, owner, publicResolver }: Scene) {
  await (publicResolver.connect(owner) as any).setAuthorisation(OWN_NODE, await site.nameWriter(), true);
  return site.linkName(OWN_NAME, publicResolver);
}

/** Links `lantern.eth` to an `UnrulyResolver`, which then takes on `mode`. */
export async function linkUnruly({ site }: Scene, mode = Mode.Accept) {
  const resolver: any = await ethers.deployContract("UnrulyResolver");
  await site.linkName(OWN_NAME, resolver);
  await resolver.setMode(mode);
  return resolver;
}

/** Moves token 1. */
export const transfer = ({ router, owner, buyer }: Scene, from = owner, to = buyer) =>
  (router.connect(from) as any).transferFrom(from, to, 1);

export const statusOf = async (site: any, version: number) => Number((await site.getBuild(version)).status);

export const callData = (contract: Contract, name: string, ...args: unknown[]) =>
  contract.interface.encodeFunctionData(name, args);

/** What `contract` emitted in a transaction, in order, each as its name followed by its arguments. */
export async function eventsOf(contract: Contract, sent: Promise<ContractTransactionResponse>) {
  const { logs } = (await (await sent).wait())!;
  return logs
    .filter((log) => log.address === contract.target)
    .map((log) => contract.interface.parseLog(log)!)
    .map(({ name, args }) => [name, ...args]);
}

const records = new Interface(["function contenthash(bytes32) view returns (bytes)"]);

/** The content hash that the wildcard resolver gives for a name under the parent. */
export async function resolveContenthash({ resolver }: Pick<Scene, "resolver">, name: string) {
  const reply = await resolver.resolve!(dnsEncode(name), records.encodeFunctionData("contenthash", [namehash(name)]));
  return records.decodeFunctionResult("contenthash", reply)[0];
}

/** The JSON behind a token's `tokenURI`. */
export async function metadataOf({ router }: Pick<Scene, "router">, tokenId = 1) {
  return (await fetch(await router.tokenURI!(tokenId))).json() as Promise<any>;
}
