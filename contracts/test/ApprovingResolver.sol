// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

interface IRegistryOwners {
    function owner(bytes32 node) external view returns (address);
}

/// @title Stands in for ENS's public resolver from 2023 on, whose grant covers every record of one name
contract ApprovingResolver {
    IRegistryOwners private immutable _registry;

    mapping(address owner => mapping(bytes32 node => mapping(address delegate => bool))) public isApprovedFor;
    mapping(bytes32 node => bytes) public contenthash;
    mapping(bytes32 node => address) public addr;
    mapping(bytes32 node => mapping(string key => string)) public text;

    event Approved(address owner, bytes32 indexed node, address indexed delegate, bool indexed approved);

    error NotAuthorised(bytes32 node, address caller);

    modifier authorised(bytes32 node) {
        address owner = _registry.owner(node);
        if (msg.sender != owner && !isApprovedFor[owner][node][msg.sender]) revert NotAuthorised(node, msg.sender);
        _;
    }

    constructor(IRegistryOwners registry) {
        _registry = registry;
    }

    function approve(bytes32 node, address delegate, bool approved) external {
        isApprovedFor[msg.sender][node][delegate] = approved;
        emit Approved(msg.sender, node, delegate, approved);
    }

    function setContenthash(bytes32 node, bytes calldata value) external authorised(node) {
        contenthash[node] = value;
    }

    function setAddr(bytes32 node, address value) external authorised(node) {
        addr[node] = value;
    }

    function setText(bytes32 node, string calldata key, string calldata value) external authorised(node) {
        text[node][key] = value;
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return
            id == this.supportsInterface.selector ||
            id == this.contenthash.selector ||
            id == this.addr.selector ||
            id == this.text.selector;
    }
}
