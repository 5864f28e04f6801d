// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {EfficientHashLib} from "solady/src/utils/EfficientHashLib.sol";
import {Limits} from "./Limits.sol";

/// @title Labels and dotted ENS names
library Names {
    // Bit n is set where byte n may appear: a-z, 0-9 and the hyphen.
    uint256 private constant LABEL_BYTES = ((2 ** 26 - 1) << 0x61) | ((2 ** 10 - 1) << 0x30) | (1 << 0x2d);
    // ENSIP-15 also allows `$`, `_` and much beyond ASCII, whose rules are too large to check on chain.
    uint256 private constant NAME_BYTES = LABEL_BYTES | (1 << 0x24) | (1 << 0x5f) | ((2 ** 128 - 1) << 0x80);

    /// @dev The labels that are both normalised ENS labels and valid DNS host labels, so that any gateway serves them.
    function isSiteLabel(bytes calldata label) internal pure returns (bool) {
        uint256 length = label.length;
        if (length == 0 || length > Limits.LABEL) return false;
        if (label[0] == "-" || label[length - 1] == "-") return false;
        if (length >= 4 && label[2] == "-" && label[3] == "-") return false;
        for (uint256 i = 0; i < length; ++i) {
            if (!_isIn(LABEL_BYTES, label[i])) return false;
        }
        return true;
    }

    /// @dev False for a name that is certainly not normalised. True proves nothing beyond ASCII.
    function isWellFormed(bytes memory name) internal pure returns (bool) {
        bool labelIsEmpty = true;
        for (uint256 i = 0; i < name.length; ++i) {
            bool isDot = name[i] == ".";
            if (isDot ? labelIsEmpty : !_isIn(NAME_BYTES, name[i])) return false;
            labelIsEmpty = isDot;
        }
        return !labelIsEmpty;
    }

    /// @dev ENSIP-1's node of a well-formed name.
    function namehash(bytes memory name) internal pure returns (bytes32 node) {
        uint256 end = name.length;
        for (uint256 start = end; start > 0; --start) {
            if (name[start - 1] != ".") continue;
            node = keccak256(abi.encode(node, EfficientHashLib.hash(name, start, end)));
            end = start - 1;
        }
        return keccak256(abi.encode(node, EfficientHashLib.hash(name, 0, end)));
    }

    /// @dev The DNS wire format of a well-formed name of at most 255 bytes.
    function dnsEncode(bytes memory name) internal pure returns (bytes memory wire) {
        // Each dot, and the byte put in front, becomes the length of the label after it.
        wire = bytes.concat(".", name, hex"00");
        uint8 labelLength = 0;
        for (uint256 i = name.length; i > 0; --i) {
            if (wire[i] == ".") (wire[i], labelLength) = (bytes1(labelLength), 0);
            else ++labelLength;
        }
        wire[0] = bytes1(labelLength);
    }

    function _isIn(uint256 set, bytes1 character) private pure returns (bool) {
        return (set >> uint8(character)) & 1 == 1;
    }
}
