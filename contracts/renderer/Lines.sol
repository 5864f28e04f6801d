// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {Utf8} from "./Utf8.sol";
import {Words} from "./Words.sol";

/// @title Breaks text into lines, which SVG does not do
/// @dev The viewer chooses the font, so widths are generous guesses, in hundredths of the font's size.
library Lines {
    enum Style {
        // Bold, and broken after the last space that fits.
        Prose,
        // Monospace, and broken after a line's first dot, which keeps a subname's parent in one piece.
        Name,
        // Monospace, with every line full.
        PackedName
    }

    // Bit n is set for the ASCII character n. Narrow: space ! ' ( ) , - . / : ; I f i j l t. Wide: % @ M W m w.
    uint256 private constant NARROW = 0x00101640000002000c00f38300000000;
    uint256 private constant WIDE = 0x00802000008020010000002000000000;
    uint256 private constant ELLIPSIS_WIDTH = 100;

    /// @notice Sets `text` in the largest size at which it fits. What the last size cannot hold ends in an ellipsis.
    /// @param sizes Font sizes, one a byte. The first may take one line, the second two, and so on.
    /// @param width In the unit of the sizes.
    /// @return lines The first `count` are used.
    function fit(
        bytes memory text,
        bytes memory sizes,
        uint256 width,
        Style style
    ) internal pure returns (bytes[] memory lines, uint256 size, uint256 count) {
        lines = new bytes[](sizes.length);
        uint256 start;
        for (uint256 allowed = 1; allowed < sizes.length; ++allowed) {
            size = uint8(sizes[allowed - 1]);
            for ((start, count) = (0, 0); count < allowed && start < text.length; ++count) {
                uint256 end = _lineEnd(text, start, (width * 100) / size, style);
                if (style == Style.Prose && _splitsWord(text, end)) break;
                (lines[count], start) = (LibBytes.slice(text, start, end), end);
            }
            if (start == text.length) return (lines, size, count);
        }

        size = uint8(sizes[sizes.length - 1]);
        count = _fill(lines, text, (width * 100) / size, style == Style.Name ? Style.PackedName : style);
    }

    function _fill(
        bytes[] memory lines,
        bytes memory text,
        uint256 room,
        Style style
    ) private pure returns (uint256 count) {
        for (uint256 start = 0; start < text.length; ++count) {
            uint256 end = _lineEnd(text, start, room, style);
            if (end < text.length && count + 1 == lines.length) {
                end = _lineEnd(text, start, room - ELLIPSIS_WIDTH, style);
                lines[count] = bytes.concat(LibBytes.slice(text, start, end), "\u2026");
                return lines.length;
            }
            (lines[count], start) = (LibBytes.slice(text, start, end), end);
        }
    }

    /// @dev Where the style breaks the line, or failing that, after the last character that fits.
    function _lineEnd(bytes memory text, uint256 start, uint256 room, Style style) private pure returns (uint256) {
        (uint256 used, uint256 preferred) = (0, 0);
        unchecked {
            for (uint256 end = start; end < text.length;) {
                bytes32 word = Words.load(text, end);
                // A space may hang past the end of its line, where it is not seen.
                if (word[0] == " ") preferred = end + 1;
                used += _width(uint8(word[0]), style != Style.Prose);
                if (used > room) return preferred == 0 ? end : preferred;
                if (word[0] == "." && style == Style.Name && preferred == 0) preferred = end + 1;
                (uint256 size, ) = Utf8.measure(word);
                end += size;
            }
        }
        return text.length;
    }

    /// @dev Scripts of three bytes a character, such as Japanese, mostly have no spaces and may break anywhere.
    function _splitsWord(bytes memory text, uint256 end) private pure returns (bool) {
        return end < text.length && text[end - 1] != " " && text[end] < 0xe0;
    }

    function _width(uint8 lead, bool monospace) private pure returns (uint256) {
        // Emoji, and the block of symbols that has the older ones.
        if (lead >= 0xf0 || lead == 0xe2) return 128;
        // Three bytes, or what is shown as U+FFFD.
        if (lead >= 0xe0 || (lead >= 0x80 && lead < 0xc2)) return 104;
        if (monospace) return 61;
        if ((NARROW >> lead) & 1 == 1) return 34;
        if ((WIDE >> lead) & 1 == 1) return 98;
        // Capitals and signs, and alphabets of two bytes a character.
        return lead < 0x61 || lead > 0x7a ? 78 : 61;
    }
}
