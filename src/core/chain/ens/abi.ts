import { callAt } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { TolerantInterface } from "../contracts";

export const ENS_REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";
export const ETH_REGISTRAR = "0x57f1887a8BF19b14fC0dF6Fd9B2acc9Af147eA85";
export const UNIVERSAL_RESOLVER = "0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe";

/** The few functions of ENS's own contracts that we call. */
export const ENS = new TolerantInterface([
  // The registry
  "function owner(bytes32 node) view returns (address)",
  "function resolver(bytes32 node) view returns (address)",
  // The .eth registrar
  "function nameExpires(uint256 labelhash) view returns (uint256)",
  // The NameWrapper
  "function ownerOf(uint256 node) view returns (address)",
  "function getData(uint256 node) view returns (address owner, uint32 fuses, uint64 expiry)",
  "function canModifyName(bytes32 node, address account) view returns (bool)",
  // Resolvers
  "function supportsInterface(bytes4 id) view returns (bool)",
  "function resolve(bytes name, bytes data) view returns (bytes)",
  "function addr(bytes32 node) view returns (address)",
  "function contenthash(bytes32 node) view returns (bytes)",
  "function text(bytes32 node, string key) view returns (string)",
  "function setContenthash(bytes32 node, bytes contenthash)",
  "function setContenthash(bytes name, bytes contenthash)",
  "function isApprovedFor(address owner, bytes32 node, address delegate) view returns (bool)",
  "function approve(bytes32 node, address delegate, bool approved)",
  "function authorisations(bytes32 node, address owner, address delegate) view returns (bool)",
  "function setAuthorisation(bytes32 node, address delegate, bool authorised)",
  "function grantRootRoles(uint256 roles, address account)",
  "function revokeRootRoles(uint256 roles, address account)",
  "event Approved(address owner, bytes32 indexed node, address indexed delegate, bool indexed approved)",
  "event AuthorisationChanged(bytes32 indexed node, address indexed owner, address indexed delegate, bool approved)",
]);

export const UNIVERSAL = new TolerantInterface([
  "function resolve(bytes name, bytes data) view returns (bytes result, address resolver)",
  "function findResolver(bytes name) view returns (address resolver, bytes32 node, uint256 offset)",
  "error ResolverNotFound(bytes name)",
  "error ResolverNotContract(bytes name, address resolver)",
  "error ResolverError(bytes reason)",
  // As its earlier release spells them.
  "error ResolverNotFound()",
  "error ResolverNotContract()",
  "error ResolverWildcardNotSupported()",
]);

/** Calls a function of `ENS` and gives its first result. */
export async function readEns<T>(chain: Chain, to: string, method: string, args: unknown[]): Promise<T> {
  const reply = await callAt(chain, { to, data: ENS.encodeFunctionData(method, args) });
  return ENS.decodeFunctionResult(method, reply)[0] as T;
}
