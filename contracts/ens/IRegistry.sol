// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The part of the ENSv1 registry that finds a name's resolver
interface IRegistry {
    function resolver(bytes32 node) external view returns (address);
}
