import type { HardhatEthersSigner } from "@nomicfoundation/hardhat-ethers/signers";
import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { type Contract, id, namehash, type Signer, ZeroAddress } from "ethers";
import { deployments, ethers } from "hardhat";

export const PARENT = "sites.eth";
export const UPGRADE_DELAY = 7 * 24 * 60 * 60;

export const SiteRole = { Controller: 0, Publisher: 1, Guardian: 2, Reviewer: 3 } as const;
export const CollectionRole = { Admin: 0, Minter: 1, Moderator: 2, Verifier: 3 } as const;
export const BuildStatus = { None: 0, Pending: 1, Released: 2, Lapsed: 3, Revoked: 4 } as const;

/** The profile that the gas figures are measured with. */
export const PROFILE = {
  name: "Lantern Docs",
  description: "Reference manual for the Lantern protocol, rebuilt on every release.",
  externalURL: "https://docs.lantern.example",
  image: "",
  repository: "https://git.example.org/lantern/lantern-docs",
};

/** One content hash of each kind in ENSIP-7. */
export const HASHES = {
  ipfs: "0xe3010170122029f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f",
  ipns: "0xe50101720024080112205cbd1cc86ac20d6640795809c2a185bb2504538a2de8076da5a6971b8acb4715",
  swarm: "0xe40101fa011b20d1de9994b4d039f6548d191eb26786769f580809256b4685ef316805265ea162",
  arweave: "0x90b2ca05cacdf63edf2e0bb4eb5711dd38b0723aca5f3c4ab62ceeb7c1110740833d4894",
};

const DIGEST = HASHES.ipfs.slice(-64);

/** The content hashes that fix their content, and those that only look as if they did. */
export const FIXED_HASHES = [HASHES.ipfs, HASHES.arweave, `0xe30101551220${DIGEST}`, `0xe3011220${DIGEST}`];
export const UNSOUND_HASHES = [
  ...FIXED_HASHES.flatMap((hash) => [`${hash}00`, hash.slice(0, -2)]),
  // SHA-1, SHA-256 cut to one byte, an empty inline block, a libp2p key under `ipfs-ns`, and IPNS at both lengths.
  `0xe30101701114${DIGEST.slice(0, 40)}`,
  "0xe3010170120129",
  "0xe30101550000",
  `0xe30101721220${DIGEST}`,
  `0xe50101701220${DIGEST}`,
  `0xe5011220${DIGEST}`,
];

/** A distinct IPFS folder hash for each `n`. */
export const hashOf = (n: number | string) => `0xe30101701220${id(`build ${n}`).slice(2)}`;

/** A distinct SHA-1 commit for each `n`. */
export const commitOf = (n: number | string) => id(`commit ${n}`).slice(0, 42);

export type System = Awaited<ReturnType<typeof deploySystem>>;

/** Puts Hardhat's network back to what the deploy scripts leave, so that no test sees what another did to ENS. */
export function deploySystem() {
  return loadFixture(runDeployScripts);
}

async function runDeployScripts() {
  const records = await deployments.run();
  const [admin, ...accounts] = (await ethers.getSigners()) as [HardhatEthersSigner, ...HardhatEthersSigner[]];
  const contract = (name: string) => new ethers.Contract(records[name]!.address, records[name]!.abi, admin);
  return {
    router: contract("SiteRouter"),
    factory: contract("SiteFactory"),
    beacon: contract("SiteBeacon"),
    siteLogic: contract("Site"),
    resolver: contract("SiteResolver"),
    renderer: contract("SiteRenderer"),
    nameWriter: contract("NameWriter"),
    mirrors: contract("MirrorRegistry"),
    forwarder: contract("Forwarder"),
    timelock: contract("Timelock"),
    ens: contract("ENSRegistry"),
    publicResolver: contract("PublicResolver"),
    admin,
    accounts,
  };
}

interface MintOptions {
  owner?: Signer;
  label?: string;
  profile?: Partial<typeof PROFILE>;
  contenthash?: string;
  commit?: string;
}

/** Mints as the admin, and returns the site connected to its owner. `contenthash: "0x"` mints with no build. */
export async function mintSite(
  { router, siteLogic, accounts }: Pick<System, "router" | "siteLogic" | "accounts">,
  { owner = accounts[0]!, label = "docs", profile, contenthash = hashOf(1), commit }: MintOptions = {},
): Promise<Contract> {
  commit ??= contenthash === "0x" ? "0x" : commitOf(1);
  await router.mint!(owner, label, { ...PROFILE, ...profile }, contenthash, commit);
  return new ethers.Contract(await router.siteOf!(await router.tokenIdOf!(label)), siteLogic.interface, owner);
}

/** Gives `<label>.eth` to `owner`, with the public resolver unless another is named, and returns its node. */
export async function registerName(
  { ens, publicResolver }: Pick<System, "ens" | "publicResolver">,
  label: string,
  owner: Signer | string,
  resolver: Contract | string | null = publicResolver,
) {
  await ens.setSubnodeRecord!(namehash("eth"), id(label), owner, resolver ?? ZeroAddress, 0);
  return namehash(`${label}.eth`);
}
