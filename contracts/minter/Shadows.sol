// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IRegistry} from "../ens/IRegistry.sol";
import {IResolverFinder} from "../ens/IResolverFinder.sol";
import {Names} from "../libraries/Names.sol";

/// @title Asks ENS whether a subname has a resolver of its own, which clients would ask in place of the parent's
abstract contract Shadows {
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IRegistry private immutable _registry;
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IResolverFinder private immutable _universalResolver;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(address registry, address universalResolver) {
        (_registry, _universalResolver) = (IRegistry(registry), IResolverFinder(universalResolver));
    }

    /// @dev Both are asked: the first registry lacks ENSv2's names, and for a parent that has not moved there, the
    /// Universal Resolver sees only a bridge. If either fails, nothing is sold.
    function _hasOwnResolver(bytes memory name) internal view returns (bool) {
        if (_registry.resolver(Names.namehash(name)) != address(0)) return true;
        if (address(_universalResolver).code.length == 0) return false;
        (address resolver, , uint256 offset) = _universalResolver.findResolver(Names.dnsEncode(name));
        return resolver != address(0) && offset == 0;
    }
}
