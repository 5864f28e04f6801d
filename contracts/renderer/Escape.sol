// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {Utf8} from "./Utf8.sol";
import {Words} from "./Words.sol";

/// @title Makes any bytes safe as text in JSON or XML
/// @dev In text, what is not UTF-8 becomes U+FFFD.
library Escape {
    uint256 private constant QUOTE = 0x22;
    uint256 private constant AMPERSAND = 0x26;
    uint256 private constant LESS_THAN = 0x3c;
    uint256 private constant GREATER_THAN = 0x3e;
    uint256 private constant BACKSLASH = 0x5c;

    // Bit n is set where the ASCII character n stands for itself.
    uint256 private constant PRINTABLE = 2 ** 128 - 2 ** 0x20;
    uint128 private constant PLAIN_IN_JSON = uint128(PRINTABLE ^ (1 << QUOTE) ^ (1 << BACKSLASH));
    uint128 private constant PLAIN_IN_XML = uint128(
        PRINTABLE ^ (1 << AMPERSAND) ^ (1 << LESS_THAN) ^ (1 << GREATER_THAN)
    );
    uint128 private constant PLAIN_IN_URI = PLAIN_IN_XML ^ uint128(1 << QUOTE);

    bytes32 private constant REPLACEMENT = "\ufffd";
    uint256 private constant LONGEST_ESCAPE = 6;

    /// @notice For the inside of a JSON string. Valid text parses back to itself.
    function json(string memory text) internal pure returns (string memory) {
        return LibString.is7BitASCII(text, PLAIN_IN_JSON) ? text : _escape(bytes(text), false);
    }

    /// @notice For an element's content. XML has no way to write most control characters, which become spaces, or
    /// U+FFFE and U+FFFF, which become U+FFFD.
    function xml(string memory text) internal pure returns (string memory) {
        return LibString.is7BitASCII(text, PLAIN_IN_XML) ? text : _escape(bytes(text), true);
    }

    /// @notice For a URI as an attribute's value in double quotes. Percent-encoding loses no byte, and at worst takes
    /// three bytes for one where an entity takes five.
    function uri(string memory text) internal pure returns (string memory) {
        if (LibString.is7BitASCII(text, PLAIN_IN_URI)) return text;
        bytes memory escaped = new bytes(bytes(text).length * 3 + 32);
        uint256 written = 0;
        unchecked {
            for (uint256 read = 0; read < bytes(text).length; ++read) {
                bytes32 word = Words.load(bytes(text), read);
                uint256 first = uint256(word) >> 248;
                if ((PLAIN_IN_URI >> first) & 1 == 1) {
                    Words.store(escaped, written++, word);
                } else {
                    Words.store(escaped, written, bytes32("%") | (_hex(first) >> 8));
                    written += 3;
                }
            }
        }
        return string(LibBytes.truncate(escaped, written));
    }

    function _escape(bytes memory text, bool forXml) private pure returns (string memory) {
        bytes memory escaped = new bytes(text.length * LONGEST_ESCAPE + 32);
        uint256 written = 0;
        for (uint256 read = 0; read < text.length;) {
            bytes32 word = Words.load(text, read);
            (uint256 size, bool valid) = Utf8.measure(word);
            uint256 length;
            if (!valid) (word, length) = (REPLACEMENT, 3);
            else if (forXml) (word, length) = _inXml(word, size);
            else (word, length) = _inJson(word, size);
            Words.store(escaped, written, word);
            unchecked {
                (read, written) = (read + size, written + length);
            }
        }
        return string(LibBytes.truncate(escaped, written));
    }

    /// @dev Takes a word that starts with a character, and that character's size. Returns the same of its spelling.
    function _inJson(bytes32 word, uint256 size) private pure returns (bytes32, uint256) {
        uint256 first = uint256(word) >> 248;
        if (first < 0x20) return (bytes32("\\u00") | (_hex(first) >> 32), 6);
        if (first == QUOTE || first == BACKSLASH) return (bytes32("\\") | (word >> 8), 2);
        return (word, size);
    }

    function _inXml(bytes32 word, uint256 size) private pure returns (bytes32, uint256) {
        uint256 first = uint256(word) >> 248;
        if (first == AMPERSAND) return ("&amp;", 5);
        if (first == LESS_THAN) return ("&lt;", 4);
        if (first == GREATER_THAN) return ("&gt;", 4);
        if (first < 0x20) return (" ", 1);
        if (bytes3(word) == "\ufffe" || bytes3(word) == "\uffff") return (REPLACEMENT, 3);
        return (word, size);
    }

    /// @return A word that starts with the two hex digits of a byte. Looking them up would cost more.
    function _hex(uint256 value) private pure returns (bytes32) {
        unchecked {
            uint256 digits = ((value << 4) | value) & 0x0f0f;
            // A digit past 9 carries when 6 is added, and `a` is 39 further on than the character after `9`.
            return bytes32((digits + 0x3030 + (((digits + 0x0606) >> 4) & 0x0101) * 39) << 240);
        }
    }
}
