// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IResolverSetter} from "./IResolverSetter.sol";

/// @title Stands in for ENS's NameWrapper, for the names that the registry gives to it
contract NameWrapperDouble {
    struct Wrapped {
        address owner;
        uint32 fuses;
        uint64 expiry;
    }

    IResolverSetter private constant REGISTRY = IResolverSetter(0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e);
    uint32 private constant CANNOT_SET_RESOLVER = 8;

    mapping(uint256 node => Wrapped) public getData;

    error Unauthorised(bytes32 node, address account);
    error OperationProhibited(bytes32 node);

    function wrap(bytes32 node, address owner, uint32 fuses) external {
        getData[uint256(node)] = Wrapped(owner, fuses, type(uint64).max);
    }

    function setResolver(bytes32 node, address resolver) external {
        if (!canModifyName(node, msg.sender)) revert Unauthorised(node, msg.sender);
        if (getData[uint256(node)].fuses & CANNOT_SET_RESOLVER != 0) revert OperationProhibited(node);
        REGISTRY.setResolver(node, resolver);
    }

    function ownerOf(uint256 node) external view returns (address) {
        return getData[node].owner;
    }

    function canModifyName(bytes32 node, address account) public view returns (bool) {
        return getData[uint256(node)].owner == account;
    }
}
