// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IRoles} from "../interfaces/IRoles.sol";
import {MemberSet} from "../libraries/MemberSet.sol";

/// @title Keeps the members of roles. Who may change them is up to the inheriting contract
/// @dev Members are kept by epoch, so that moving to the next epoch ends every role without a loop.
abstract contract Roles is IRoles {
    using MemberSet for MemberSet.Set;

    /// @custom:storage-location erc7201:sitemint.roles
    struct RolesStorage {
        mapping(uint256 epoch => mapping(uint8 role => MemberSet.Set)) members;
    }

    bytes32 private constant ROLES_SLOT = bytes32(erc7201("sitemint.roles"));

    /// @inheritdoc IRoles
    function hasRole(uint8 role, address account) external view returns (bool) {
        return _hasRole(_currentEpoch(), role, account);
    }

    /// @inheritdoc IRoles
    function roleMembers(uint8 role) external view returns (address[] memory) {
        return _members(_currentEpoch(), role).values();
    }

    function _grantRole(uint256 epoch, uint8 role, address account, address sender) internal {
        if (account == address(0)) revert InvalidMember(account);
        if (_members(epoch, role).add(account)) emit RoleGranted(role, account, sender);
    }

    function _revokeRole(uint256 epoch, uint8 role, address account, address sender) internal returns (bool revoked) {
        revoked = _members(epoch, role).remove(account);
        if (revoked) emit RoleRevoked(role, account, sender);
    }

    function _hasRole(uint256 epoch, uint8 role, address account) internal view returns (bool) {
        return _members(epoch, role).contains(account);
    }

    function _currentEpoch() internal view virtual returns (uint256);

    function _members(uint256 epoch, uint8 role) internal view returns (MemberSet.Set storage) {
        return _rolesStorage().members[epoch][role];
    }

    function _rolesStorage() private pure returns (RolesStorage storage $) {
        bytes32 slot = ROLES_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
