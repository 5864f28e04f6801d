// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The part of the ENS registry that a wrapper calls
interface IResolverSetter {
    function setResolver(bytes32 node, address resolver) external;
}
