// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/* solhint-disable quotes */

import {LibString} from "solady/src/utils/LibString.sol";
import {DataURI} from "./DataURI.sol";
import {Escape} from "./Escape.sol";
import {Lines} from "./Lines.sol";

/// @notice What a card shows. Every string is taken as text, whatever its bytes.
struct Card {
    // In degrees.
    uint256 hue;
    // The corner's small print.
    string serial;
    // A `data:` URI, or empty for the initial.
    string logo;
    string initial;
    string title;
    string ensName;
    // The footer: a few words, then a few more in small print.
    string status;
    string detail;
    bool verified;
}

/// @title Draws a card as a square SVG
/// @dev It has no style sheet, filter or foreign object, which some wallets drop.
library Cards {
    uint256 private constant TEXT_WIDTH = 420;
    uint256 private constant TEXT_BOTTOM = 392;
    uint256 private constant TITLE_GAP = 8;
    bytes private constant TITLE_SIZES = hex"382c221a16";
    // The last size holds the longest linked name whole: cut short, one name could pass for another.
    bytes private constant NAME_SIZES = hex"18120f0d0d";

    function toDataURI(Card memory card) internal pure returns (string memory) {
        string memory hue = LibString.toString(card.hue);
        return
            DataURI.encode(
                "image/svg+xml",
                abi.encodePacked(_backdrop(card, hue), _tile(card, hue), _names(card, hue), _footer(card), "</svg>")
            );
    }

    function _backdrop(Card memory card, string memory hue) private pure returns (string memory) {
        return
            string.concat(
                '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 500 500" fill="#fff" '
                'font-family="Helvetica,Arial,sans-serif" font-weight="700">'
                '<radialGradient id="g" cx=".95" cy="0" r="1.15"><stop stop-color="hsl(',
                LibString.toString((card.hue + 35) % 360),
                ',90%,60%)"/><stop offset=".42" stop-color="hsl(',
                hue,
                ',70%,28%)"/><stop offset="1" stop-color="#0a0c16"/></radialGradient>'
                '<rect width="500" height="500" fill="url(#g)"/>'
                '<g transform="translate(430 70)rotate(20)" fill="none" stroke="#fff" opacity=".16">'
                '<circle r="190"/><ellipse rx="135" ry="190"/><ellipse rx="50" ry="190"/>'
                '<path d="M-190 0q190 60 380 0M-165 95q165 52 330 0M-165-95q165 52 330 0"/></g>'
                '<text x="460" y="56" font-size="16" text-anchor="end">',
                Escape.xml(card.serial),
                "</text>"
            );
    }

    function _tile(Card memory card, string memory hue) private pure returns (string memory) {
        string memory square = '<rect x="40" y="40" width="96" height="96" rx="24"/>';
        if (bytes(card.logo).length == 0) {
            return
                string.concat(
                    square,
                    '<text x="88" y="108" font-size="56" text-anchor="middle" fill="hsl(',
                    hue,
                    ',70%,28%)">',
                    Escape.xml(card.initial),
                    "</text>"
                );
        }
        return
            string.concat(
                square,
                '<clipPath id="l">',
                square,
                '</clipPath><image x="40" y="40" width="96" height="96" clip-path="url(#l)" href="',
                Escape.uri(card.logo),
                '"/>'
            );
    }

    /// @dev The title has a viewport of its own, so that no giant glyph or pile of accents can cover anything else.
    function _names(Card memory card, string memory hue) private pure returns (string memory) {
        (string memory ensName, uint256 top) = _paragraph(card.ensName, NAME_SIZES, Lines.Style.Name, TEXT_BOTTOM);
        (string memory title, ) = _paragraph(card.title, TITLE_SIZES, Lines.Style.Prose, top - TITLE_GAP);
        return
            string.concat(
                '<svg y="140" width="480" height="',
                LibString.toString(top - 140),
                '"><g transform="translate(0-140)" ',
                title,
                '</g></svg><g font-family="Menlo,Consolas,monospace" font-weight="400" fill="hsl(',
                hue,
                ',90%,82%)" ',
                ensName,
                "</g>"
            );
    }

    /// @return markup The end of a group's opening tag, and then its lines.
    function _paragraph(
        string memory text,
        bytes memory sizes,
        Lines.Style style,
        uint256 bottom
    ) private pure returns (string memory markup, uint256 top) {
        (bytes[] memory lines, uint256 size, uint256 count) = Lines.fit(bytes(text), sizes, TEXT_WIDTH, style);
        uint256 leading = (size * 6) / 5;
        top = bottom - count * leading;
        markup = string.concat('font-size="', LibString.toString(size), '">');
        for (uint256 i = 0; i < count; ++i) {
            string memory baseline = LibString.toString(top + i * leading + size);
            markup = string.concat(markup, '<text x="40" y="', baseline, '">', Escape.xml(string(lines[i])), "</text>");
        }
    }

    function _footer(Card memory card) private pure returns (string memory) {
        return
            string.concat(
                '<path d="M40 416h420" stroke="#fff" opacity=".2"/><text x="40" y="458" font-size="22">',
                Escape.xml(card.status),
                '<tspan dx="14" font-size="16" font-weight="400" fill="#aab">',
                Escape.xml(card.detail),
                "</tspan></text>",
                card.verified
                    ? '<rect x="342" y="433" width="118" height="34" rx="17" fill="#6eb"/>'
                    '<path d="m357 450 5 5 9-10" fill="none" stroke="#032" stroke-width="3"/>'
                    '<text x="380" y="456" font-size="16" fill="#032">Verified</text>'
                    : ""
            );
    }
}
