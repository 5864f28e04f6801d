// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {ISiteApprovals} from "../interfaces/ISiteApprovals.sol";
import {BuildStatus, Restriction, SiteRole} from "../interfaces/Types.sol";
import {Contenthashes} from "../libraries/Contenthashes.sol";
import {SiteApprovals} from "./SiteApprovals.sol";
import {SiteName} from "./SiteName.sol";

/// @title Decides which build visitors get
/// @dev After the mint, only the five functions here change the live version.
abstract contract SiteReleases is SiteName, SiteApprovals {
    /// @inheritdoc ISite
    function publish(bytes calldata contenthash, bytes calldata commit) external returns (uint256) {
        Caller memory caller = _caller();
        bool isOwner = _isOwner(caller);
        if (!isOwner && !_canPublish(caller)) revert MissingSiteRole(caller.account, uint8(SiteRole.Publisher));
        _requireUnrestricted(caller);

        _lapsePending();
        uint256 reviewEnd = !isOwner && _head().hasDelay ? _queue(caller) : 0;
        uint32 version = _append(contenthash, commit, caller.account, reviewEnd);
        if (reviewEnd == 0) _announceLive(caller);
        return version;
    }

    /// @inheritdoc ISite
    function promote(uint256 version) external {
        Caller memory caller = _caller();
        _requireUnrestricted(caller);
        _requirePending(version);
        if (!_isOwner(caller)) {
            if (!Contenthashes.isImmutable(_contenthashOf(version))) revert MutableContent(version);
            uint256 time = promotableAt();
            if (block.timestamp < time) revert ReviewNotOver(version, time);
            _requireApprovals(caller.epoch, version);
        }

        _build(version).unreleased = false;
        _dequeue();
        _setLive(caller, uint32(version));
    }

    /// @inheritdoc ISite
    function rollback(uint256 version) external {
        Caller memory caller = _caller();
        _authorizeRollback(caller);
        BuildStatus status = _statusOf(version);
        if (status != BuildStatus.Released) revert BuildNotReleased(version, status);

        _lapsePending();
        _setLive(caller, uint32(version));
    }

    /// @inheritdoc ISite
    function revokeBuild(uint256 version) external {
        veto(version, 0);
    }

    /// @inheritdoc ISiteApprovals
    function veto(uint256 version, uint256 fallbackVersion) public {
        Caller memory caller = _caller();
        _requireOwnerOr(caller, SiteRole.Guardian);
        BuildStatus status = _statusOf(version);
        if (status == BuildStatus.Revoked) return;

        _build(version).revoked = true;
        emit BuildRevoked(version, caller.account);
        if (status == BuildStatus.Pending) _dequeue();
        if (version != _head().liveVersion) return;

        // No fallback may make the veto fail.
        bool canFallBack = _exists(fallbackVersion) && _statusOf(fallbackVersion) == BuildStatus.Released;
        _setLive(caller, canFallBack ? uint32(fallbackVersion) : 0);
    }

    function _setLive(Caller memory caller, uint32 version) private {
        _head().liveVersion = version;
        emit LiveVersionSet(version);
        _announceLive(caller);
    }

    function _announceLive(Caller memory caller) private {
        caller.router.notifyMetadataUpdate(caller.tokenId);
        _updateLinkedName(caller);
    }

    /// @dev Under review a publishing key may not roll back: an old build may have a known flaw.
    function _authorizeRollback(Caller memory caller) private view {
        if (_isOwner(caller)) return;
        bool mayAsPublisher = !_head().hasDelay && _canPublish(caller);
        if (mayAsPublisher && caller.restriction == Restriction.None) return;
        if (_has(caller, SiteRole.Guardian)) return;

        if (mayAsPublisher) _requireUnrestricted(caller);
        revert MissingSiteRole(caller.account, uint8(SiteRole.Guardian));
    }

    function _canPublish(Caller memory caller) private view returns (bool) {
        return _has(caller, SiteRole.Publisher) || _has(caller, SiteRole.Controller);
    }
}
