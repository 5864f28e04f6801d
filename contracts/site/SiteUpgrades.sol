// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC1967} from "@openzeppelin/contracts/interfaces/IERC1967.sol";
import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";
import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";
import {ISite} from "../interfaces/ISite.sol";
import {SiteBase} from "./SiteBase.sol";

/// @title Lets an owner refuse upgrades
/// @dev The proxy asks whatever its ERC-1967 beacon slot names for `implementation()`. Opting out points that slot at
/// the running logic, which answers with itself, so the choice costs no other call anything.
abstract contract SiteUpgrades is SiteBase {
    /// @inheritdoc ISite
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable state-variable-assignment
    address public immutable implementation = address(this);

    /// @inheritdoc ISite
    function setAutoUpgrade(bool enabled) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        if (enabled) _requireUnrestricted(caller);
        else _requireNamedLogic();

        address beacon = enabled ? caller.router.beacon() : implementation;
        StorageSlot.getAddressSlot(ERC1967Utils.BEACON_SLOT).value = beacon;
        emit IERC1967.BeaconUpgraded(beacon);
        emit AutoUpgradeSet(enabled);
    }

    /// @inheritdoc ISite
    function autoUpgrade() external view returns (bool) {
        return ERC1967Utils.getBeacon() != implementation;
    }

    /// @dev An opt-out may carry the logic that it means to keep, as one more ABI word. It is no function of its own
    /// because one call must both succeed on 1.0.0's logic, which ignores the word, and fail on the logic after it.
    /// Trailing bytes that are no address, such as a wallet's tag, name nothing.
    function _requireNamedLogic() private view {
        uint256 word = uint256(bytes32(_msgData()[36:]));
        if (word == 0 || word > type(uint160).max) return;
        address named = address(uint160(word));
        if (named != implementation) revert LogicChanged(named, implementation);
    }
}
