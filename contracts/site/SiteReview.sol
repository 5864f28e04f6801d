// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {Limits} from "../libraries/Limits.sol";
import {SiteBase} from "./SiteBase.sol";

/// @title The review delay, and the one build that waits for it
/// @dev Publishing lapses the pending build, so a build that is pending is always the newest.
abstract contract SiteReview is SiteBase {
    /// @custom:storage-location erc7201:sitemint.site.review
    struct ReviewStorage {
        uint32 delay;
        // Of the build that was queued last.
        uint64 queuedInEpoch;
        uint40 promotableAt;
    }

    bytes32 private constant REVIEW_SLOT = bytes32(erc7201("sitemint.site.review"));

    /// @inheritdoc ISite
    function setReviewDelay(uint32 delay) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        if (delay <= _reviewStorage().delay) _requireUnrestricted(caller);
        if (delay > Limits.REVIEW_DELAY_SECONDS) revert ReviewDelayTooLong(delay, Limits.REVIEW_DELAY_SECONDS);

        _reviewStorage().delay = delay;
        _head().hasDelay = delay != 0;
        emit ReviewDelaySet(delay);
    }

    /// @inheritdoc ISite
    function reviewDelay() external view returns (uint32) {
        return _reviewStorage().delay;
    }

    /// @inheritdoc ISite
    function pendingVersion() public view returns (uint256) {
        return _head().hasPending && _reviewStorage().queuedInEpoch == _currentEpoch() ? _head().buildCount : 0;
    }

    /// @inheritdoc ISite
    function promotableAt() public view returns (uint256) {
        return pendingVersion() == 0 ? 0 : _reviewStorage().promotableAt;
    }

    /// @dev Holds the build that is being published for review.
    /// @return time When anyone may promote it.
    function _queue(uint64 epoch) internal returns (uint40 time) {
        ReviewStorage storage review = _reviewStorage();
        time = uint40(block.timestamp) + review.delay;
        (review.queuedInEpoch, review.promotableAt) = (epoch, time);
        _head().hasPending = true;
    }

    function _lapsePending() internal {
        if (!_head().hasPending) return;
        // A build that lapsed in a transfer is not announced a second time.
        uint256 version = pendingVersion();
        if (version != 0) emit BuildLapsed(version);
        _dequeue();
    }

    function _dequeue() internal {
        _head().hasPending = false;
    }

    function _reviewStorage() private pure returns (ReviewStorage storage $) {
        bytes32 slot = REVIEW_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
