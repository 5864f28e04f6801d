// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Finds the characters in bytes that may not be UTF-8
library Utf8 {
    /// @notice Measures the character that `word` starts with.
    /// @return size Its bytes. For an invalid one, as many as a browser would replace with one U+FFFD.
    function measure(bytes32 word) internal pure returns (uint256 size, bool valid) {
        uint256 four = uint256(word) >> 224;
        uint256 two = four >> 16;
        if (two < 0x8000) return (1, true);
        // A continuation byte is 10xxxxxx.
        if (two & 0xc0 != 0x80 || !_isStart(two)) return (1, false);
        if (two < 0xe000) return (2, true);
        if (four & 0xc000 != 0x8000) return (2, false);
        if (two < 0xf000) return (3, true);
        if (four & 0xc0 != 0x80) return (3, false);
        return (4, true);
    }

    /// @dev Leaves out overlong forms of two, three and four bytes, the surrogates, and all past U+10FFFF.
    function _isStart(uint256 two) private pure returns (bool) {
        if (two < 0xf000) return two < 0xe000 ? two >= 0xc280 : two >= 0xe0a0 && (two < 0xeda0 || two >= 0xee80);
        return two >= 0xf090 && two < 0xf490;
    }
}
