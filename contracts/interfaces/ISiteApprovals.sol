// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

// The site role that approves builds. A fourth member of `SiteRole` would change the code of `MirrorRegistry`.
uint8 constant REVIEWER_ROLE = 3;

/// @notice Where a Reviewer stands on the pending build. `Withdrawn` is final for that build. `Ineligible` means that
/// the Reviewer published it, or that its publisher is not known.
enum Vote {
    Awaited,
    Approved,
    Withdrawn,
    Ineligible
}

/// @notice A Reviewer and its vote.
struct ReviewerVote {
    address reviewer;
    Vote vote;
}

/// @title Approvals that a site's builds need before anyone but its owner can release them, and the veto
/// @notice The owner grants site role 3, Reviewer, to at most 32 accounts. A Reviewer can approve and nothing else.
/// When its role ends, its approval ends too, with no event but `RoleRevoked`, and no build lapses. A site that runs
/// the logic of release 1.0.0 has none of these functions: ask ERC-165.
/// @dev If a site with a threshold goes back to 1.0.0's logic, that logic reads its delay as over 68 years, so only
/// the owner releases builds. An owner who sets the delay under that logic ends the threshold, with no event but
/// `ReviewDelaySet`.
interface ISiteApprovals {
    /// @notice The owner set how many approvals a promotion by anyone else needs.
    event ApprovalThresholdSet(uint8 threshold);

    /// @notice A Reviewer approved the pending build.
    event BuildApproved(uint256 indexed version, address indexed reviewer);

    /// @notice A Reviewer withdrew from the pending build for good, whether or not it had approved.
    event ApprovalWithdrawn(uint256 indexed version, address indexed reviewer);

    /// @notice A site cannot have an approval threshold and no review delay.
    /// @custom:remedy Set a delay before the threshold, and set the threshold to 0 before you end the delay.
    error ThresholdNeedsDelay();

    /// @notice Too few of today's Reviewers have approved the build.
    /// @custom:remedy Wait for more approvals, or have the owner promote it.
    error NotEnoughApprovals(uint256 version, uint256 approvals, uint256 threshold);

    /// @notice The approval names other content than this version has.
    /// @custom:remedy Review the pending build again, and name its content hash.
    error WrongContenthash(uint256 version);

    /// @notice A Reviewer cannot approve a build that it published, nor one that 1.0.0's logic queued, since that
    /// logic records no publisher.
    /// @custom:remedy Have another Reviewer approve, or publish the build again from an account that is no Reviewer.
    error IneligibleReviewer(uint256 version, address reviewer);

    /// @notice The Reviewer has withdrawn from this build, which is final.
    /// @custom:remedy Publish the content again, and approve the new version.
    error AlreadyWithdrawn(uint256 version, address reviewer);

    /// @notice A site has at most 32 Reviewers, which bounds the gas of a promotion.
    /// @custom:remedy Revoke one first, or let a Safe be one Reviewer for several people.
    error TooManyReviewers(uint256 limit);

    /// @notice The opt-out names logic that the site no longer runs: an upgrade came first.
    /// @custom:remedy Read `implementation()`. Opt out again only if you accept that logic.
    error LogicChanged(address named, address running);

    /// @notice Sets how many Reviewers must approve a build before anyone but the owner can promote it. It applies to
    /// the pending build too, and raising it from 0 lapses that build. It is 0 at first and survives a transfer. The
    /// owner, whom no pause or block stops from raising it.
    /// @param k Above 0 it needs a review delay. It may be more than the site has Reviewers.
    function setApprovalThreshold(uint8 k) external;

    /// @notice Approves the pending build, which both arguments must name. It never shortens the review delay.
    /// Approving again does nothing. Reviewers, but not the one that published the build.
    function approveBuild(uint256 version, bytes calldata contenthash) external;

    /// @notice Ends the caller's approval of this version and bars a later one, so it also voids an approval that is
    /// signed and not yet relayed. It does nothing if the build is no longer pending, so check that it has not gone
    /// live. Reviewers, whom no pause or block stops.
    function withdrawApproval(uint256 version) external;

    /// @notice Revokes a build. If it is live, the fallback goes live in its place, or nothing does if the fallback is
    /// not a released build. No other build changes, so a pending one stays pending. The owner and Guardians, whom no
    /// pause or block stops.
    /// @dev An estimate that is made while the build is pending is too low if a promotion lands first. Offer
    /// 1,500,000 gas, which covers the write to a linked name.
    function veto(uint256 version, uint256 fallbackVersion) external;

    /// @notice How many approvals a promotion by anyone but the owner needs.
    function approvalThreshold() external view returns (uint8);

    /// @notice Whether this account's approval counts toward this version now. It is false once the build is no
    /// longer pending: the events are the record of past approvals.
    function hasApproved(uint256 version, address reviewer) external view returns (bool);

    /// @notice Each Reviewer's vote on the pending build, in no fixed order. Empty if no build is pending.
    function pendingVotes() external view returns (ReviewerVote[] memory);
}
