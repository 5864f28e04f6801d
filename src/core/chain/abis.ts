import {
  Forwarder__factory,
  MirrorRegistry__factory,
  NameWriter__factory,
  Site__factory,
  SiteMinter__factory,
  SiteResolver__factory,
  SiteRouter__factory,
} from "../generated";

/** The contracts' JSON ABIs, with literal types, for ethers, viem or any other client. */
export const abis: {
  Forwarder: typeof Forwarder__factory.abi;
  MirrorRegistry: typeof MirrorRegistry__factory.abi;
  NameWriter: typeof NameWriter__factory.abi;
  Site: typeof Site__factory.abi;
  SiteMinter: typeof SiteMinter__factory.abi;
  SiteResolver: typeof SiteResolver__factory.abi;
  SiteRouter: typeof SiteRouter__factory.abi;
} = {
  Forwarder: Forwarder__factory.abi,
  MirrorRegistry: MirrorRegistry__factory.abi,
  NameWriter: NameWriter__factory.abi,
  Site: Site__factory.abi,
  SiteMinter: SiteMinter__factory.abi,
  SiteResolver: SiteResolver__factory.abi,
  SiteRouter: SiteRouter__factory.abi,
};
