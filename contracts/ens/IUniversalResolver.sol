// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The contract through which current clients resolve names, in ENSv1 and v2 alike
interface IUniversalResolver {
    /// @return result The ABI-encoded result of the getter in `data`.
    /// @return resolver The contract that answered. In ENSv2, that is a bridge for a name that has not migrated.
    function resolve(
        bytes calldata dnsName,
        bytes calldata data
    ) external view returns (bytes memory result, address resolver);
}
