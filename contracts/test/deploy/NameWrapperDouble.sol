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
    uint32 private constant PARENT_CANNOT_CONTROL = 1 << 16;
    uint32 private constant IS_DOT_ETH = 1 << 17;
    uint256 private constant GRACE_PERIOD = 90 days;

    mapping(uint256 node => Wrapped) private _names;

    error Unauthorised(bytes32 node, address account);
    error OperationProhibited(bytes32 node);

    function wrap(bytes32 node, address owner, uint32 fuses) external {
        _names[uint256(node)] = Wrapped(owner, fuses, type(uint64).max);
    }

    /// @dev A `.eth` name's expiry here is the end of its grace period.
    function setExpiry(bytes32 node, uint64 expiry) external {
        _names[uint256(node)].expiry = expiry;
    }

    function setResolver(bytes32 node, address resolver) external {
        if (!canModifyName(node, msg.sender)) revert Unauthorised(node, msg.sender);
        (, uint32 fuses, ) = getData(uint256(node));
        if (fuses & CANNOT_SET_RESOLVER != 0) revert OperationProhibited(node);
        REGISTRY.setResolver(node, resolver);
    }

    function ownerOf(uint256 node) external view returns (address owner) {
        (owner, , ) = getData(node);
    }

    /// @dev At its expiry a name loses its fuses, and an emancipated one its owner too.
    function getData(uint256 node) public view returns (address, uint32, uint64) {
        Wrapped memory name = _names[node];
        if (block.timestamp <= name.expiry) return (name.owner, name.fuses, name.expiry);
        return (name.fuses & PARENT_CANNOT_CONTROL == 0 ? name.owner : address(0), 0, name.expiry);
    }

    function canModifyName(bytes32 node, address account) public view returns (bool) {
        (address owner, uint32 fuses, uint64 expiry) = getData(uint256(node));
        bool inGrace = fuses & IS_DOT_ETH != 0 && block.timestamp + GRACE_PERIOD > expiry;
        return owner == account && !inGrace;
    }
}
