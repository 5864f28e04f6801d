// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ISite} from "sitemint/contracts/interfaces/ISite.sol";
import {ISiteApprovals} from "sitemint/contracts/interfaces/ISiteApprovals.sol";
import {Build} from "sitemint/contracts/interfaces/Types.sol";

/// @title A Reviewer that approves a build once its signer names it and the operator's Verifier has attested it
/// @notice The site's owner makes it a Reviewer with `site.grantRole(3, reviewer)`. That ends when the token moves.
contract AttestedReviewer {
    ISite public immutable site;
    address public immutable signer;

    error NotSigner(address caller);
    error NotAttested(uint256 version);

    constructor(ISite reviewed, address reviewSigner) {
        site = reviewed;
        signer = reviewSigner;
    }

    modifier onlySigner() {
        if (msg.sender != signer) revert NotSigner(msg.sender);
        _;
    }

    /// @notice An attestation alone would not do: a thief chooses the commit, and a harmful commit rebuilds too.
    /// @param contenthash What the signer has reviewed. The site refuses it unless this version has that content.
    function approve(uint256 version, bytes calldata contenthash) external onlySigner {
        Build memory build = site.getBuild(version);
        if (!build.verified) revert NotAttested(version);
        ISiteApprovals(address(site)).approveBuild(version, contenthash);
    }

    /// @notice Takes the approval back, for good.
    function withdraw(uint256 version) external onlySigner {
        ISiteApprovals(address(site)).withdrawApproval(version);
    }
}
