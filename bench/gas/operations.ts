import { Contract, id, namehash, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { CONTRACTS } from "../../hardhat/deployment/catalog";
import { MirrorRegistry__factory, type Site, SiteMinter__factory } from "../../src/core/generated";
import { PROFILE, SiteRole } from "../../test/support/fixture";
import { forward } from "../../test/support/forwarding";
import { addMinter, FEE } from "../../test/support/minter";
import { measureApprovals } from "./approvals";
import { build, gasOf, withSnapshot, type Workload } from "./workload";

const IMAGE = "data:image/png;base64,".padEnd(1000, "A");

export async function measureOperations(workload: Workload): Promise<Record<string, number>> {
  const { router, holder, publisher, stranger } = workload;
  const mintWithImage = await withSnapshot(() =>
    gasOf(router.mint(holder, "docs", { ...PROFILE, image: IMAGE }, ...build(1))),
  );
  const mint = await router.mint(holder, "docs", PROFILE, ...build(1));
  const site = await workload.site("docs");
  const tokenId = await site.tokenId();
  const grant = await site.grantRole(SiteRole.Publisher, publisher);
  const tokenURI = Number(await router.tokenURI.estimateGas(tokenId));
  const resolve = await workload.resolve("docs");
  const publish = await site.connect(publisher).publish(...build(2));
  const mirrors = MirrorRegistry__factory.connect(workload.addressOf("MirrorRegistry"), stranger);

  return {
    "Mint with a first build": await gasOf(mint),
    "Mint with the image": mintWithImage,
    Publish: await gasOf(publish),
    "Roll back": await withSnapshot(() => gasOf(site.connect(publisher).rollback(1))),
    "First transfer, to a new holder": await withSnapshot(() =>
      gasOf(router.connect(holder).transferFrom(holder, stranger, tokenId)),
    ),
    "First grant of a role": await gasOf(grant),
    "`tokenURI`, no image": tokenURI,
    "Resolve a content hash": resolve,
    "Publish by a role's later member": await withSnapshot(async () => {
      await site.grantRole(SiteRole.Publisher, stranger);
      return gasOf(site.connect(stranger).publish(...build(3)));
    }),
    "Forwarded publish": await withSnapshot(() => forwardedPublish(workload, site)),
    "Publish with a linked name": await withSnapshot(() => linkedPublish(workload, site)),
    "Reviewed publish with its promotion": await withSnapshot(async () => {
      await site.setReviewDelay(1);
      const queue = await gasOf(site.connect(publisher).publish(...build(3)));
      return queue + (await gasOf(site.connect(stranger).promote(3)));
    }),
    ...(await measureApprovals(workload, site)),
    "Add a mirror": await gasOf(mirrors.addMirror(tokenId, "https://mirror.lantern.example", "0x")),
    "Approve a mirror": await gasOf(mirrors.connect(holder).reviewMirror(1, true)),
    "`tokenURI`, largest and worst profile": await withSnapshot(() => worstTokenURI(workload)),
    ...(await withSnapshot(() => measurePurchase(workload))),
    "Whole deployment": await deployment(workload),
    "Upgrade of every site": await withSnapshot(() => upgrade(workload)),
  };
}

/** The signer's second request, since its first also creates its nonce. */
async function forwardedPublish(workload: Workload, site: Site): Promise<number> {
  const relay = async (n: number): Promise<number> => {
    const call = { to: await site.getAddress(), data: site.interface.encodeFunctionData("publish", build(n)) };
    return gasOf(forward(contractOf(workload, "Forwarder"), workload.publisher, { ...call, gas: 500_000 }));
  };
  await relay(3);
  return relay(4);
}

function contractOf({ records, addressOf, admin }: Workload, name: string): Contract {
  return new Contract(addressOf(name), records[name]?.abi ?? [], admin);
}

async function linkedPublish(workload: Workload, site: Site): Promise<number> {
  const resolver = contractOf(workload, "PublicResolver");
  const register = contractOf(workload, "ENSRegistry").getFunction("setSubnodeRecord");
  await register(namehash("eth"), id("lantern"), workload.admin, resolver, 0);
  await resolver.getFunction("setAuthorisation")(namehash("lantern.eth"), await site.nameWriter(), true);
  await site.linkName("lantern.eth", resolver);
  return gasOf(site.connect(workload.publisher).publish(...build(3)));
}

/** Every field at its limit, filled with each of the bytes that cost the most to escape or replace. */
async function worstTokenURI({ router, holder }: Workload): Promise<number> {
  const afterMint = (data: string, measure: (tokenId: bigint) => Promise<number>): Promise<number> =>
    withSnapshot(async () => {
      await router.runner?.sendTransaction?.({ to: router, data });
      return measure(await router.totalMinted());
    });
  let worst = { data: "", gas: 0 };
  // ethers would refuse to encode these as strings, and `bytes` has the same encoding.
  const types = ["address", "string", "(bytes,bytes,bytes,bytes,bytes)", "bytes", "bytes"];
  for (const byte of [0x01, 0x22, 0x26, 0x41, 0xf0, 0xff]) {
    for (const imageStart of ["data:", "https://"]) {
      const text = (length: number, start = ""): Buffer =>
        Buffer.concat([Buffer.from(start), Buffer.alloc(length - start.length, byte)]);
      const profile = [text(128), text(2048), text(512), text(16_384, imageStart), text(512)];
      const args = ethers.AbiCoder.defaultAbiCoder().encode(types, [
        await holder.getAddress(),
        "w".repeat(63),
        profile,
        Buffer.concat([Buffer.from("e301", "hex"), text(126)]),
        text(32),
      ]);
      const data = ethers.concat([router.interface.getFunction("mint").selector, args]);
      const gas = await afterMint(data, (tokenId) => gasOf(router.tokenURI.send(tokenId, { gasLimit: 16_000_000 })));
      if (gas > worst.gas) worst = { data, gas };
    }
  }
  // Only the worst is estimated. Hardhat keeps the trace of every try of an estimate, which here takes gigabytes.
  return afterMint(worst.data, async (tokenId) => Number(await router.tokenURI.estimateGas(tokenId)));
}

/** Every transaction from the first contract to the wiring of the parent name. A live network has ENS already. */
async function deployment({ records, router }: Workload): Promise<number> {
  const first = records[CONTRACTS[0]]?.receipt?.blockNumber ?? NaN;
  const [firstMint] = await router.queryFilter(router.filters.SiteMinted());
  let total = 0;
  for (let block = first; block < (firstMint?.blockNumber ?? NaN); block++) {
    // Under Amsterdam a block's own `gasUsed` is not what its senders pay for.
    for (const hash of (await ethers.provider.getBlock(block))?.transactions ?? [])
      total += Number((await ethers.provider.getTransactionReceipt(hash))?.gasUsed);
  }
  return total;
}

/** New logic, its scheduling and its execution. */
async function upgrade(workload: Workload): Promise<number> {
  const [timelock, beacon] = [contractOf(workload, "Timelock"), contractOf(workload, "SiteBeacon")];
  const logic = await ethers.deployContract("Site", ["Forwarder", "NameWriter"].map(workload.addressOf));
  const operation = [beacon, 0, beacon.interface.encodeFunctionData("upgradeTo", [logic.target]), ZeroHash, id("salt")];
  const delay = Number(await timelock.getFunction("getMinDelay")());

  const deploy = Number((await logic.deploymentTransaction()?.wait())?.gasUsed);
  const schedule = await gasOf(timelock.getFunction("schedule").send(...operation, delay));
  await ethers.provider.send("evm_increaseTime", [delay]);
  return deploy + schedule + (await gasOf(timelock.getFunction("execute").send(...operation)));
}

/** A purchase with a first build, for the exact fee. */
async function measurePurchase(workload: Workload): Promise<Record<string, number>> {
  const { holder } = workload;
  const { proxy } = await addMinter({
    router: contractOf(workload, "SiteRouter"),
    timelock: contractOf(workload, "Timelock"),
    ens: contractOf(workload, "ENSRegistry"),
  });
  const minter = SiteMinter__factory.connect(await proxy.getAddress(), holder);
  const [contenthash, commit] = build(1);
  const order = { to: await holder.getAddress(), label: "shop", profile: PROFILE, contenthash, commit };
  const committing = await gasOf(minter.commit(await minter.commitmentOf(order, id("salt"))));
  await ethers.provider.send("evm_increaseTime", [60]);
  return {
    "Commit to a purchase": committing,
    "Reveal it, and mint with a first build": await gasOf(minter.mint(order, id("salt"), 0, "0x", { value: FEE })),
  };
}
