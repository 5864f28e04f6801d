// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title Roles whose members can be listed
/// @notice On the router a role is a `CollectionRole` or any other `uint8`, and the Admin manages them. On a site it
/// is a `SiteRole`, the owner manages them, and a transfer of the token ends them all without an event from the site.
/// @dev Granting to a member and revoking from a non-member do nothing and emit nothing, so that nobody can make a
/// batch of revocations fail by renouncing first.
interface IRoles {
    /// @notice `sender` gave `role` to `account`.
    event RoleGranted(uint8 indexed role, address indexed account, address indexed sender);

    /// @notice `account` lost `role`. `sender` is the account itself when it renounced.
    event RoleRevoked(uint8 indexed role, address indexed account, address indexed sender);

    /// @notice A role was granted to the zero address.
    /// @custom:remedy Name a real account.
    error InvalidMember(address account);

    /// @notice Gives `role` to `account`.
    function grantRole(uint8 role, address account) external;

    /// @notice Takes `role` from `account`. On a site, a Guardian may also revoke a Publisher. No pause or block
    /// stops this.
    function revokeRole(uint8 role, address account) external;

    /// @notice Gives up the caller's own `role`. No pause or block stops this. The router's Admin cannot be renounced.
    function renounceRole(uint8 role) external;

    /// @notice Whether `account` was granted `role`. Holding a token makes nobody a member.
    function hasRole(uint8 role, address account) external view returns (bool);

    /// @notice Every member of `role`, in no fixed order.
    function roleMembers(uint8 role) external view returns (address[] memory);
}
