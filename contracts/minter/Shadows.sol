// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IOwnedRegistry} from "../ens/IOwnedRegistry.sol";
import {IResolverFinder} from "../ens/IResolverFinder.sol";
import {Names} from "../libraries/Names.sol";

/// @title Asks ENS whether a subname exists apart from its parent
/// @dev Clients ask a subname's own resolver in place of the parent's, and its owner can set one at any time.
abstract contract Shadows {
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IOwnedRegistry private immutable _registry;
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IResolverFinder private immutable _universalResolver;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(address registry, address universalResolver) {
        (_registry, _universalResolver) = (IOwnedRegistry(registry), IResolverFinder(universalResolver));
    }

    /// @dev Both are asked: the first registry lacks ENSv2's names, and for a parent that has not moved there, the
    /// Universal Resolver sees only a bridge. If either fails, nothing is sold. Every owner counts, even the
    /// parent's: under a wrapped parent, the registry names the NameWrapper for the operator and a stranger alike.
    function _isShadowed(bytes memory name) internal view returns (bool) {
        bytes32 node = Names.namehash(name);
        if (_registry.owner(node) != address(0) || _registry.resolver(node) != address(0)) return true;
        if (address(_universalResolver).code.length == 0) return false;
        (address resolver, , uint256 offset) = _universalResolver.findResolver(Names.dnsEncode(name));
        return resolver != address(0) && offset == 0;
    }
}
