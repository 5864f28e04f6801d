// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {UpgradeableBeacon} from "@openzeppelin/contracts/proxy/beacon/UpgradeableBeacon.sol";

/// @title Names the logic of every site that has not opted out
contract SiteBeacon is UpgradeableBeacon {
    constructor(address siteLogic, address timelock) UpgradeableBeacon(siteLogic, timelock) {}
}
