// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Forwardable} from "../common/Forwardable.sol";
import {Roles} from "../common/Roles.sol";
import {IRoles} from "../interfaces/IRoles.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {CollectionRole} from "../interfaces/Types.sol";

/// @title Who may change the router's roles
/// @dev Nothing here looks at the pause or a block, so that no Moderator can lock an admin out.
abstract contract CollectionRoles is ISiteRouter, Forwardable, Roles {
    // The collection is never transferred, so its roles have one epoch.
    uint256 private constant EPOCH = 0;

    constructor(address admin) {
        for (uint8 role = 0; role <= uint8(type(CollectionRole).max); ++role) {
            _grantRole(EPOCH, role, admin, msg.sender);
        }
    }

    /// @inheritdoc IRoles
    function grantRole(uint8 role, address account) external {
        _grantRole(EPOCH, role, account, _requireRole(CollectionRole.Admin));
    }

    /// @inheritdoc IRoles
    function revokeRole(uint8 role, address account) external {
        _remove(role, account, _requireRole(CollectionRole.Admin));
    }

    /// @inheritdoc IRoles
    function renounceRole(uint8 role) external {
        _remove(role, _msgSender(), _msgSender());
    }

    /// @return sender The caller, who has the role.
    function _requireRole(CollectionRole role) internal view returns (address sender) {
        sender = _msgSender();
        if (!_hasCollectionRole(role, sender)) revert MissingCollectionRole(sender, uint8(role));
    }

    function _hasCollectionRole(CollectionRole role, address account) internal view returns (bool) {
        return _hasRole(EPOCH, uint8(role), account);
    }

    function _currentEpoch() internal pure override returns (uint256) {
        return EPOCH;
    }

    /// @dev Whoever removes an admin has just proved that its own key works, so one that works always remains.
    function _remove(uint8 role, address account, address sender) private {
        if (role == uint8(CollectionRole.Admin) && account == sender) revert AdminCannotRemoveSelf(account);
        _revokeRole(EPOCH, role, account, sender);
    }
}
