// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title Clones one minimal beacon proxy (ERC-7760) a site
/// @dev Trust: none is needed. The caller becomes the clone's router and is part of its address, so nobody can
/// occupy another router's addresses. A clone that some other caller made is not a Sitemint site.
interface ISiteFactory {
    /// @notice Creates the caller's site for `tokenId`, not yet initialised. It reverts if that site exists.
    function createSite(uint64 tokenId) external returns (address site);

    /// @notice Where `router`'s site for `tokenId` is, or will be.
    function siteAddress(address router, uint64 tokenId) external view returns (address);

    /// @notice The beacon that new sites follow.
    function beacon() external view returns (address);
}
