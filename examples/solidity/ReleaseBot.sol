// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ISite} from "sitemint/contracts/interfaces/ISite.sol";
import {ISiteRouter} from "sitemint/contracts/interfaces/ISiteRouter.sol";
import {Build} from "sitemint/contracts/interfaces/Types.sol";

/// @title Publishes one site's builds for a governor, such as a DAO's timelock
/// @notice The site's owner makes it a Publisher with `site.grantRole(1, bot)`. That ends when the token moves.
contract ReleaseBot {
    ISite public immutable site;
    address public immutable governor;

    error NotASite(address candidate);
    error NotGovernor(address caller);
    error AlreadyLive(uint256 version);

    /// @param router A router that you trust. Never take it from `candidate.router()`: a look-alike brings its own.
    constructor(ISiteRouter router, ISite candidate, address releaseGovernor) {
        if (router.siteOf(candidate.tokenId()) != address(candidate)) revert NotASite(address(candidate));
        site = candidate;
        governor = releaseGovernor;
    }

    /// @notice Publishes a build. If the site has a linked name, the call needs over 1,000,000 gas to spare.
    /// @return version The new build's version.
    /// @return isLive False if it waits for the site's review delay.
    function release(
        bytes calldata contenthash,
        bytes calldata commit
    ) external returns (uint256 version, bool isLive) {
        if (msg.sender != governor) revert NotGovernor(msg.sender);
        (uint256 liveVersion, Build memory live) = liveBuild();
        if (liveVersion != 0 && keccak256(live.contenthash) == keccak256(contenthash)) revert AlreadyLive(liveVersion);

        version = site.publish(contenthash, commit);
        isLive = site.liveVersion() == version;
    }

    /// @notice What visitors get. Version 0, with an empty build, means that the site is offline.
    function liveBuild() public view returns (uint256 version, Build memory build) {
        version = site.liveVersion();
        build = site.getBuild(version);
    }
}
