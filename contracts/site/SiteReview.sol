// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {ISiteApprovals} from "../interfaces/ISiteApprovals.sol";
import {Limits} from "../libraries/Limits.sol";
import {SiteBase} from "./SiteBase.sol";

/// @title The review delay and the approval threshold, and the one build that waits for them
/// @dev Publishing lapses the pending build, so a build that is pending is always the newest.
abstract contract SiteReview is SiteBase {
    /// @dev One full slot. The logic of 1.0.0, which the beacon may go back to, knows the first three members alone.
    /// @custom:storage-location erc7201:sitemint.site.review
    struct ReviewStorage {
        // With `GATED_DELAY` while the site has a threshold.
        uint32 delay;
        // Of the build that was queued last. The time has `GATED_TIME` if the site had a threshold then.
        uint64 queuedInEpoch;
        uint40 promotableAt;
        // It counts only while `delay` has `GATED_DELAY`, which 1.0.0's logic clears when the owner sets a delay.
        uint8 threshold;
        // The last build that this logic queued, and the low 80 bits of its publisher. They only ever bar an account
        // from approving, so a second account that shares them gains nothing.
        uint32 attributedVersion;
        uint80 publisherBits;
    }

    bytes32 private constant REVIEW_SLOT = bytes32(erc7201("sitemint.site.review"));
    // The top bits. To 1.0.0's logic they are a wait of 68 years or more, so that it releases nothing unapproved.
    uint32 private constant GATED_DELAY = 1 << 31;
    uint40 private constant GATED_TIME = 1 << 39;

    /// @inheritdoc ISite
    function setReviewDelay(uint32 delay) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        if (delay <= reviewDelay()) _requireUnrestricted(caller);
        if (delay > Limits.REVIEW_DELAY_SECONDS) revert ReviewDelayTooLong(delay, Limits.REVIEW_DELAY_SECONDS);

        _setRules(delay, approvalThreshold());
        _head().hasDelay = delay != 0;
        emit ReviewDelaySet(delay);
    }

    /// @inheritdoc ISiteApprovals
    function setApprovalThreshold(uint8 k) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        uint8 former = approvalThreshold();
        if (k <= former) _requireUnrestricted(caller);

        _setRules(reviewDelay(), k);
        emit ApprovalThresholdSet(k);
        // A build that was queued with no threshold lacks `GATED_TIME`.
        if (former == 0 && k != 0) _lapsePending();
    }

    /// @inheritdoc ISite
    function reviewDelay() public view returns (uint32) {
        return _reviewStorage().delay & ~GATED_DELAY;
    }

    /// @inheritdoc ISiteApprovals
    function approvalThreshold() public view returns (uint8) {
        ReviewStorage storage review = _reviewStorage();
        return review.delay < GATED_DELAY ? 0 : review.threshold;
    }

    /// @inheritdoc ISite
    function pendingVersion() public view returns (uint256) {
        return _head().hasPending && _reviewStorage().queuedInEpoch == _currentEpoch() ? _head().buildCount : 0;
    }

    /// @inheritdoc ISite
    function promotableAt() public view returns (uint256) {
        return pendingVersion() == 0 ? 0 : _reviewStorage().promotableAt & ~GATED_TIME;
    }

    /// @dev Holds the build that is being published for review.
    /// @return time When its delay ends.
    function _queue(Caller memory caller) internal returns (uint40 time) {
        ReviewStorage storage review = _reviewStorage();
        time = uint40(block.timestamp) + reviewDelay();
        uint40 storedTime = review.delay < GATED_DELAY ? time : time | GATED_TIME;
        (uint64 epoch, uint32 version, uint80 bits) = (caller.epoch, _head().buildCount + 1, _bitsOf(caller.account));

        (review.queuedInEpoch, review.promotableAt) = (epoch, storedTime);
        (review.attributedVersion, review.publisherBits) = (version, bits);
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

    /// @dev True of every account for a build that 1.0.0's logic queued.
    function _mayHavePublished(uint256 version, address account) internal view returns (bool) {
        ReviewStorage storage review = _reviewStorage();
        return review.attributedVersion != version || review.publisherBits == _bitsOf(account);
    }

    function _setRules(uint32 delay, uint8 threshold) private {
        if (threshold != 0 && delay == 0) revert ThresholdNeedsDelay();
        ReviewStorage storage review = _reviewStorage();
        (review.delay, review.threshold) = (threshold == 0 ? delay : delay | GATED_DELAY, threshold);
    }

    function _bitsOf(address account) private pure returns (uint80) {
        return uint80(uint160(account));
    }

    function _reviewStorage() private pure returns (ReviewStorage storage $) {
        bytes32 slot = REVIEW_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
