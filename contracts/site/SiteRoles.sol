// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IRoles} from "../interfaces/IRoles.sol";
import {REVIEWER_ROLE} from "../interfaces/ISiteApprovals.sol";
import {SiteRole} from "../interfaces/Types.sol";
import {SiteApprovals} from "./SiteApprovals.sol";

/// @title Who may change a site's roles
abstract contract SiteRoles is SiteApprovals {
    /// @inheritdoc IRoles
    function grantRole(uint8 role, address account) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        _requireUnrestricted(caller);
        if (role > REVIEWER_ROLE) revert UnknownRole(role);
        _grantRole(caller.epoch, role, account, caller.account);
        if (role == REVIEWER_ROLE) _requireReviewersWithinLimit(caller.epoch);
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
    /// lapses whoever published it. A Reviewer must not be able to lapse it, which would be a veto.
    function _remove(Caller memory caller, uint8 role, address account) private {
        if (!_revokeRole(caller.epoch, role, account, caller.account)) return;
        if (role == REVIEWER_ROLE) _dropApproval(account);
        else if (role != uint8(SiteRole.Guardian)) _lapsePending();
    }
}
