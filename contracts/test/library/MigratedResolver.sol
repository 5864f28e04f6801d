// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Stands in for ENSv2's `PublicResolverV2`, which obeys a name's owner in ENSv2 and knows no other
contract MigratedResolver {
    address private immutable _owner;

    mapping(address owner => mapping(bytes32 node => mapping(address delegate => bool))) public isApprovedFor;
    mapping(bytes32 node => bytes) public contenthash;

    error NotAuthorised();

    constructor(address owner) {
        _owner = owner;
    }

    function approve(bytes32 node, address delegate, bool approved) external {
        isApprovedFor[msg.sender][node][delegate] = approved;
    }

    function setContenthash(bytes32 node, bytes calldata value) external {
        if (!canModifyName(node, msg.sender)) revert NotAuthorised();
        contenthash[node] = value;
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == this.supportsInterface.selector || id == this.contenthash.selector;
    }

    function canModifyName(bytes32 node, address account) public view returns (bool) {
        return account == _owner || isApprovedFor[_owner][node][account];
    }
}
