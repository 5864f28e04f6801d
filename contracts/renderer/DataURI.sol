// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {Words} from "./Words.sol";

/// @title Base64 `data:` URIs
/// @dev The card is encoded twice, which would be most of `tokenURI`'s gas with the usual three bytes a step. This
/// takes 24 bytes a step, and treats a word as 32 lanes of one byte.
library DataURI {
    // 1 in every lane.
    uint256 private constant LANES = type(uint256).max / 0xff;
    // Each selects the upper half of every group of 96, 48, 24 or 12 bits, as `_spread` has placed them by then.
    uint256 private constant UPPER_48 = (type(uint256).max / (2 ** 128 - 1)) * ((2 ** 48 - 1) << 48);
    uint256 private constant UPPER_24 = (type(uint256).max / (2 ** 64 - 1)) * ((2 ** 24 - 1) << 24);
    uint256 private constant UPPER_12 = (type(uint256).max / (2 ** 32 - 1)) * ((2 ** 12 - 1) << 12);
    uint256 private constant UPPER_6 = (type(uint256).max / (2 ** 16 - 1)) * ((2 ** 6 - 1) << 6);

    function encode(string memory mediaType, bytes memory data) internal pure returns (string memory) {
        bytes memory head = bytes(string.concat("data:", mediaType, ";base64,"));
        uint256 length = head.length + 4 * ((data.length + 2) / 3);
        bytes memory uri = new bytes(length + 32);
        for (uint256 i = 0; i < head.length; i += 32) Words.store(uri, i, Words.load(head, i));

        unchecked {
            uint256 written = head.length;
            for (uint256 read = 0; read < data.length; read += 24) {
                uint256 bits = uint256(Words.load(data, read)) >> 64;
                Words.store(uri, written, bytes32(_toAlphabet(_spread(bits))));
                written += 32;
            }
        }

        if (data.length % 3 != 0) uri[length - 1] = "=";
        if (data.length % 3 == 1) uri[length - 2] = "=";
        return string(LibBytes.truncate(uri, length));
    }

    /// @dev Gives each 6 of the 192 bits a lane, by moving the halves of ever smaller groups apart.
    function _spread(uint256 bits) private pure returns (uint256) {
        bits = ((bits >> 96) << 128) | uint96(bits);
        unchecked {
            // Adding (2 ** n - 1) times a part moves that part up by n bits.
            bits += (bits & UPPER_48) * (2 ** 16 - 1);
            bits += (bits & UPPER_24) * (2 ** 8 - 1);
            bits += (bits & UPPER_12) * (2 ** 4 - 1);
            return bits + (bits & UPPER_6) * (2 ** 2 - 1);
        }
    }

    /// @dev 0 is `A`. The alphabet then jumps to `a` at 26, to `0` at 52, to `+` at 62 and to `/` at 63.
    function _toAlphabet(uint256 values) private pure returns (uint256) {
        unchecked {
            // Adding 128 - n sets a lane's top bit if its value is at least n.
            uint256 from26 = ((values + (128 - 26) * LANES) >> 7) & LANES;
            uint256 from52 = ((values + (128 - 52) * LANES) >> 7) & LANES;
            uint256 from62 = ((values + (128 - 62) * LANES) >> 7) & LANES;
            uint256 from63 = ((values + (128 - 63) * LANES) >> 7) & LANES;
            return values + 0x41 * LANES + 6 * from26 + 3 * from63 - 75 * from52 - 15 * from62;
        }
    }
}
