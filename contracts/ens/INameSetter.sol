// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The content hash setter of ENSv2 resolvers
interface INameSetter {
    function setContenthash(bytes calldata dnsName, bytes calldata contenthash) external;
}
