// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISiteApprovals, REVIEWER_ROLE, ReviewerVote, Vote} from "../interfaces/ISiteApprovals.sol";
import {BuildStatus} from "../interfaces/Types.sol";
import {MemberSet} from "../libraries/MemberSet.sol";
import {SiteHistory} from "./SiteHistory.sol";

/// @title What the Reviewers say about the pending build
/// @dev A version is pending once and never again, also if the token returns. So a vote needs no epoch, and each
/// Reviewer's last vote is all that must be kept.
abstract contract SiteApprovals is SiteHistory {
    using MemberSet for MemberSet.Set;

    struct LastVote {
        uint32 version;
        Vote vote;
    }

    /// @custom:storage-location erc7201:sitemint.site.approvals
    struct ApprovalsStorage {
        mapping(address reviewer => LastVote) lastVotes;
    }

    bytes32 private constant APPROVALS_SLOT = bytes32(erc7201("sitemint.site.approvals"));
    uint256 private constant MAX_REVIEWERS = 32;

    /// @inheritdoc ISiteApprovals
    function approveBuild(uint256 version, bytes calldata contenthash) external {
        Caller memory caller = _caller();
        _requireReviewer(caller);
        _requireUnrestricted(caller);
        _requirePending(version);
        if (keccak256(contenthash) != keccak256(_contenthashOf(version))) revert WrongContenthash(version);

        Vote vote = _voteOf(version, caller.account);
        if (vote == Vote.Ineligible) revert IneligibleReviewer(version, caller.account);
        if (vote == Vote.Withdrawn) revert AlreadyWithdrawn(version, caller.account);
        if (vote == Vote.Approved) return;

        _record(version, caller.account, Vote.Approved);
        emit BuildApproved(version, caller.account);
    }

    /// @inheritdoc ISiteApprovals
    function withdrawApproval(uint256 version) external {
        Caller memory caller = _caller();
        _requireReviewer(caller);
        // No revert, or a publish or a promotion that lands first would fail the rest of a batch.
        if (_statusOf(version) != BuildStatus.Pending || _voteOf(version, caller.account) == Vote.Withdrawn) return;

        _record(version, caller.account, Vote.Withdrawn);
        emit ApprovalWithdrawn(version, caller.account);
    }

    /// @inheritdoc ISiteApprovals
    function hasApproved(uint256 version, address reviewer) external view returns (bool) {
        return _voteOf(version, reviewer) == Vote.Approved && version == pendingVersion();
    }

    /// @inheritdoc ISiteApprovals
    function pendingVotes() external view returns (ReviewerVote[] memory votes) {
        uint256 version = pendingVersion();
        if (version != 0) return _votes(_currentEpoch(), version);
    }

    /// @dev For a Reviewer whose role ends: its approval must not return with the role. A withdrawal stays.
    function _dropApproval(address reviewer) internal {
        LastVote storage last = _approvalsStorage().lastVotes[reviewer];
        if (last.vote == Vote.Approved) last.vote = Vote.Awaited;
    }

    function _requireApprovals(uint256 epoch, uint256 version) internal view {
        uint256 threshold = approvalThreshold();
        if (threshold == 0) return;

        ReviewerVote[] memory votes = _votes(epoch, version);
        uint256 approvals = 0;
        for (uint256 i = 0; i < votes.length; ++i) {
            if (votes[i].vote == Vote.Approved) ++approvals;
        }
        if (approvals < threshold) revert NotEnoughApprovals(version, approvals, threshold);
    }

    function _requireReviewersWithinLimit(uint256 epoch) internal view {
        if (_members(epoch, REVIEWER_ROLE).size > MAX_REVIEWERS) revert TooManyReviewers(MAX_REVIEWERS);
    }

    function _record(uint256 version, address reviewer, Vote vote) private {
        LastVote storage last = _approvalsStorage().lastVotes[reviewer];
        (last.version, last.vote) = (uint32(version), vote);
    }

    function _votes(uint256 epoch, uint256 version) private view returns (ReviewerVote[] memory votes) {
        address[] memory reviewers = _members(epoch, REVIEWER_ROLE).values();
        votes = new ReviewerVote[](reviewers.length);
        for (uint256 i = 0; i < reviewers.length; ++i) {
            (ReviewerVote memory entry, address reviewer) = (votes[i], reviewers[i]);
            (entry.reviewer, entry.vote) = (reviewer, _voteOf(version, reviewer));
        }
    }

    function _voteOf(uint256 version, address reviewer) private view returns (Vote) {
        LastVote storage last = _approvalsStorage().lastVotes[reviewer];
        if (last.version == version) return last.vote;
        return _mayHavePublished(version, reviewer) ? Vote.Ineligible : Vote.Awaited;
    }

    function _requireReviewer(Caller memory caller) private view {
        if (!_hasRole(caller.epoch, REVIEWER_ROLE, caller.account)) {
            revert MissingSiteRole(caller.account, REVIEWER_ROLE);
        }
    }

    function _approvalsStorage() private pure returns (ApprovalsStorage storage $) {
        bytes32 slot = APPROVALS_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
