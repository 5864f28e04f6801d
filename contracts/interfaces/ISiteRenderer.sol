// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title Draws the token's and the collection's metadata
/// @dev Trust: it stores nothing and the router's Admin can swap it, so metadata is for display. Read the site
/// itself for anything that matters.
interface ISiteRenderer {
    /// @notice The token's metadata, as a base64 JSON `data:` URI.
    function tokenURI(address router, uint256 tokenId) external view returns (string memory);

    /// @notice The collection's ERC-7572 metadata, as a base64 JSON `data:` URI.
    function contractURI(address router) external view returns (string memory);
}
