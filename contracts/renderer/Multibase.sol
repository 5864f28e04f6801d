// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {Words} from "./Words.sol";

/// @title The two bases that CIDs are written in, each with its multibase prefix
library Multibase {
    bytes32 private constant BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
    // Base 36 needs long arithmetic. A limb holds as many digits as leave room in a word for one more byte.
    uint256 private constant LIMB_DIGITS = 47;
    uint256 private constant LIMB = 36 ** LIMB_DIGITS;

    function base32(bytes memory data) internal pure returns (string memory) {
        bytes memory digits = new bytes((data.length * 8 + 4) / 5);
        unchecked {
            for (uint256 i = 0; i < digits.length; ++i) {
                digits[i] = BASE32[uint256(Words.load(data, (i * 5) / 8) << ((i * 5) % 8)) >> 251];
            }
        }
        return string.concat("b", string(digits));
    }

    /// @param data Starts with a byte that is not zero, as every CID does.
    function base36(bytes memory data) internal pure returns (string memory) {
        // Lowest first. A limb holds more than 30 bytes.
        uint256[] memory limbs = new uint256[](data.length / 30 + 1);
        bytes memory digits = new bytes(limbs.length * LIMB_DIGITS);
        uint256 start = digits.length;
        unchecked {
            for (uint256 i = 0; i < data.length; ++i) {
                uint256 carry = uint8(data[i]);
                for (uint256 j = 0; j < limbs.length; ++j) {
                    carry += limbs[j] << 8;
                    (limbs[j], carry) = (carry % LIMB, carry / LIMB);
                }
            }
            for (uint256 i = 0; i < digits.length; ++i) {
                uint8 digit = uint8(limbs[i / LIMB_DIGITS] % 36);
                limbs[i / LIMB_DIGITS] /= 36;
                uint256 position = digits.length - 1 - i;
                digits[position] = bytes1(digit < 10 ? 0x30 + digit : 0x61 + digit - 10);
                if (digit != 0) start = position;
            }
        }
        return string.concat("k", string(LibBytes.slice(digits, start)));
    }
}
