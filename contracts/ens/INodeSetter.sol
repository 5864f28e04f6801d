// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The content hash setter of ENSv1 resolvers
interface INodeSetter {
    function setContenthash(bytes32 node, bytes calldata contenthash) external;
}
