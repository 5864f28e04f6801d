// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IRegistry} from "./IRegistry.sol";

/// @title The part of the ENSv1 registry that finds a name's resolver and its owner
interface IOwnedRegistry is IRegistry {
    function owner(bytes32 node) external view returns (address);
}
