// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The part of ENS's Universal Resolver that says where a name's resolver is set
interface IResolverFinder {
    /// @return resolver The nearest one at or above the name.
    /// @return node The name's.
    /// @return offset Where in `name` the name that has this resolver starts: 0 for the name itself.
    function findResolver(bytes calldata name) external view returns (address resolver, bytes32 node, uint256 offset);
}
