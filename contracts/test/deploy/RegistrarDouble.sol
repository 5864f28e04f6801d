// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Stands in for the `.eth` registrar, which knows when a name expires
contract RegistrarDouble {
    mapping(uint256 labelhash => uint256) public nameExpires;

    function setExpiry(uint256 labelhash, uint256 expiry) external {
        nameExpires[labelhash] = expiry;
    }
}
