// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IRoles} from "../interfaces/IRoles.sol";
import {SiteRole} from "../interfaces/Types.sol";
import {SiteReview} from "./SiteReview.sol";

/// @title Who may change a site's roles
abstract contract SiteRoles is SiteReview {
    /// @inheritdoc IRoles
    function grantRole(uint8 role, address account) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        _requireUnrestricted(caller);
        if (role > uint8(type(SiteRole).max)) revert UnknownRole(role);
        _grantRole(caller.epoch, role, account, caller.account);
    }

    /// @inheritdoc IRoles
    function revokeRole(uint8 role, address account) external {
        Caller memory caller = _caller();
        if (role == uint8(SiteRole.Publisher)) _requireOwnerOr(caller, SiteRole.Guardian);
        else _requireOwner(caller);
        _remove(caller, role, account);
    }

    /// @inheritdoc IRoles
    function renounceRole(uint8 role) external {
        Caller memory caller = _caller();
        _remove(caller, role, caller.account);
    }

    /// @dev Revoking a stolen key must also stop what it published, even in the block before. So the pending build
    /// lapses whoever published it.
    function _remove(Caller memory caller, uint8 role, address account) private {
        bool revoked = _revokeRole(caller.epoch, role, account, caller.account);
        if (revoked && role != uint8(SiteRole.Guardian)) _lapsePending();
    }
}
