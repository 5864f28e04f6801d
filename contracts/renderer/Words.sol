// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/* solhint-disable no-inline-assembly */

/// @title Reads and writes a byte array 32 bytes at a time, which Solidity cannot
library Words {
    /// @param offset At most the length of `source`.
    /// @return word Has zeros past the end of `source`, whatever follows it in memory.
    function load(bytes memory source, uint256 offset) internal pure returns (bytes32 word) {
        assembly ("memory-safe") {
            let pastEnd := shr(shl(3, sub(mload(source), offset)), not(0))
            word := and(mload(add(add(source, 32), offset)), not(pastEnd))
        }
    }

    /// @param offset Not checked: at least 32 short of the length of `target`.
    function store(bytes memory target, uint256 offset, bytes32 word) internal pure {
        assembly ("memory-safe") {
            mstore(add(add(target, 32), offset), word)
        }
    }
}
