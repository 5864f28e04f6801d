// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Stands in for the NameWrapper, with one holder for all its names, and for a resolver that obeys that holder
contract WrappingResolver {
    address private immutable _holder;

    mapping(address owner => mapping(bytes32 node => mapping(address delegate => bool))) public isApprovedFor;
    mapping(bytes32 node => bytes) public contenthash;

    error NotAuthorised();

    constructor(address holder) {
        _holder = holder;
    }

    function approve(bytes32 node, address delegate, bool approved) external {
        isApprovedFor[msg.sender][node][delegate] = approved;
    }

    function setContenthash(bytes32 node, bytes calldata value) external {
        if (msg.sender != _holder && !isApprovedFor[_holder][node][msg.sender]) revert NotAuthorised();
        contenthash[node] = value;
    }

    function ownerOf(uint256) external view returns (address) {
        return _holder;
    }

    function canModifyName(bytes32, address account) external view returns (bool) {
        return account == _holder;
    }
}
