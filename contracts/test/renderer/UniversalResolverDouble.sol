// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IRegistry} from "../../ens/IRegistry.sol";
import {IUniversalResolver} from "../../ens/IUniversalResolver.sol";
import {ISiteResolver} from "../../interfaces/ISiteResolver.sol";

/// @title Stands in for ENS's Universal Resolver, with the functions that ethers, viem and Sitemint call
/// @dev It has no constructor, so its code can be put at the real address. It passes on an off-chain lookup
/// unchanged, which no client follows, where the real one raises it again as its own.
contract UniversalResolverDouble is IUniversalResolver {
    struct Found {
        bytes name;
        uint256 offset;
        bytes32 node;
        address resolver;
        bool extended;
    }

    IRegistry private constant REGISTRY = IRegistry(0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e);

    mapping(bytes32 node => address) private _v2Resolvers;
    address private _bridge;

    error ResolverNotFound(bytes name);
    error ResolverNotContract(bytes name, address resolver);
    error ResolverError(bytes errorData);
    error UnsupportedResolverProfile(bytes4 selector);

    /// @notice Makes a name live in ENSv2, where whatever the v1 registry says of it is stale.
    function setV2Resolver(bytes32 node, address resolver) external {
        _v2Resolvers[node] = resolver;
    }

    /// @notice Reports `bridge` as the resolver of every name that is still in the v1 registry, as ENSv2 does.
    function setBridge(address bridge) external {
        _bridge = bridge;
    }

    function resolveWithGateways(
        bytes calldata name,
        bytes calldata data,
        string[] calldata
    ) external view returns (bytes memory, address) {
        return resolve(name, data);
    }

    function findResolver(bytes calldata name) external view returns (address resolver, bytes32 node, uint256 offset) {
        (Found memory found, address reported) = _find(name, 0);
        return (reported, found.node, found.offset);
    }

    function requireResolver(bytes calldata name) external view returns (Found memory) {
        (Found memory found, address reported) = _require(name);
        found.resolver = reported;
        return found;
    }

    function resolve(bytes calldata name, bytes calldata data) public view returns (bytes memory, address) {
        (Found memory found, address reported) = _require(name);
        bytes memory call = found.extended ? abi.encodeCall(ISiteResolver.resolve, (name, data)) : data;
        (bool answered, bytes memory reply) = found.resolver.staticcall(call);
        if (reply.length == 0 || (!answered && bytes4(reply) == UnsupportedResolverProfile.selector)) {
            revert UnsupportedResolverProfile(bytes4(data));
        }
        if (!answered && bytes4(reply) == ISiteResolver.OffchainLookup.selector) LowLevelCall.bubbleRevert(reply);
        if (!answered) revert ResolverError(reply);
        return (found.extended ? abi.decode(reply, (bytes)) : reply, reported);
    }

    function _require(bytes calldata name) private view returns (Found memory found, address reported) {
        (found, reported) = _find(name, 0);
        if (found.resolver == address(0)) revert ResolverNotFound(name);
        found.name = name;
        found.extended = ERC165Checker.supportsERC165InterfaceUnchecked(found.resolver, ISiteResolver.resolve.selector);
        if (found.offset != 0 && !found.extended) revert ResolverNotFound(name);
        if (found.resolver.code.length == 0) revert ResolverNotContract(name, found.resolver);
    }

    function _find(bytes calldata name, uint256 offset) private view returns (Found memory found, address reported) {
        uint256 next = offset + 1 + uint8(name[offset]);
        if (next == offset + 1) return (found, reported);
        (found, reported) = _find(name, next);
        found.node = keccak256(abi.encode(found.node, keccak256(name[offset + 1:next])));

        address inV2 = _v2Resolvers[found.node];
        address resolver = inV2 == address(0) ? REGISTRY.resolver(found.node) : inV2;
        if (resolver == address(0)) return (found, reported);
        (found.resolver, found.offset) = (resolver, offset);
        reported = inV2 == address(0) && _bridge != address(0) ? _bridge : resolver;
    }
}
