// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Stands in for the `.eth` registrar, which knows who registered a name and when it expires
contract RegistrarDouble {
    mapping(uint256 labelhash => uint256) public nameExpires;
    mapping(uint256 labelhash => address) private _owners;

    error Expired();

    function setExpiry(uint256 labelhash, uint256 expiry) external {
        nameExpires[labelhash] = expiry;
    }

    function setOwner(uint256 labelhash, address owner) external {
        _owners[labelhash] = owner;
    }

    function ownerOf(uint256 labelhash) external view returns (address) {
        if (nameExpires[labelhash] <= block.timestamp) revert Expired();
        return _owners[labelhash];
    }
}
