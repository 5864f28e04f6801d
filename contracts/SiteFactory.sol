// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISiteFactory} from "./interfaces/ISiteFactory.sol";
import {SiteClone} from "./libraries/SiteClone.sol";

/// @title Clones sites for whichever router calls it
contract SiteFactory is ISiteFactory {
    /// @inheritdoc ISiteFactory
    address public immutable beacon;

    constructor(address siteBeacon) {
        beacon = siteBeacon;
    }

    /// @inheritdoc ISiteFactory
    function createSite(uint64 tokenId) external returns (address site) {
        return SiteClone.create(beacon, msg.sender, tokenId);
    }

    /// @inheritdoc ISiteFactory
    function siteAddress(address router, uint64 tokenId) external view returns (address) {
        return SiteClone.predict(address(this), beacon, router, tokenId);
    }
}
