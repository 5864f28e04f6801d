// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibClone} from "solady/src/utils/LibClone.sol";

/// @title The proxy that a site is: ERC-7760's minimal beacon proxy, followed by its router and token id
library SiteClone {
    uint256 private constant PROXY_SIZE = 82;
    uint256 private constant ARGS_SIZE = 20 + 8;

    // The arguments are part of the creation code, so they alone make each address unique.
    bytes32 private constant SALT = 0;

    function create(address beacon, address router, uint64 tokenId) internal returns (address) {
        return LibClone.deployDeterministicERC1967BeaconProxy(beacon, abi.encodePacked(router, tokenId), SALT);
    }

    function predict(address factory, address beacon, address router, uint64 tokenId) internal pure returns (address) {
        bytes memory args = abi.encodePacked(router, tokenId);
        return LibClone.predictDeterministicAddressERC1967BeaconProxy(beacon, args, SALT, factory);
    }

    /// @dev Whether `account`'s code is as long as a clone's, which makes `identity` safe to call on it.
    function hasCloneSize(address account) internal view returns (bool) {
        return account.code.length == PROXY_SIZE + ARGS_SIZE;
    }

    function identity(address clone) internal view returns (address router, uint64 tokenId) {
        // Every call to a site starts here, and this spares it an allocation.
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            extcodecopy(clone, 0, PROXY_SIZE, ARGS_SIZE)
            router := shr(96, mload(0))
            tokenId := shr(192, mload(20))
        }
    }
}
