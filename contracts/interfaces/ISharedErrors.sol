// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title Errors that the router, a site and the mirror registry have in common
interface ISharedErrors {
    /// @notice A Moderator has paused mints and writes.
    /// @custom:remedy Wait for the operator to unpause. Calls that reduce harm still work.
    error EnforcedPause();

    /// @notice A Moderator has blocked this account.
    /// @custom:remedy Ask the operator to unblock it. Calls that reduce harm still work.
    error AccountBlocked(address account);

    /// @notice A Moderator has blocked this site.
    /// @custom:remedy Ask the operator to unblock it. Calls that reduce harm still work.
    error SiteBlocked(uint256 tokenId);

    /// @notice The site's token was burned, or never minted.
    /// @custom:remedy Check the site. A burned one takes no more writes, so mint another.
    error NoSuchSite(uint256 tokenId);

    /// @notice Only the token's holder may do this. An approval on the token is not enough.
    /// @custom:remedy Send the call from the holder.
    error NotOwner(address account);

    /// @notice The caller is not the site's owner and has no role on it that allows this.
    /// @param role A `SiteRole` that would do.
    /// @custom:remedy Ask the site's owner for the role. Every grant ends when the token moves.
    error MissingSiteRole(address account, uint8 role);

    /// @notice The caller lacks a role on the router.
    /// @param role The `CollectionRole` that is needed.
    /// @custom:remedy Ask the router's admin for the role.
    error MissingCollectionRole(address account, uint8 role);

    /// @notice A value is longer than its limit, counted in bytes.
    /// @param field The name of the argument or profile field.
    /// @custom:remedy Shorten it.
    error TooLong(string field, uint256 length, uint256 limit);

    /// @notice The site has no build with this version.
    /// @custom:remedy Use a version from 1 to `buildCount()`.
    error UnknownBuild(uint256 version);
}
