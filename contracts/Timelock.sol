// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {TimelockController} from "@openzeppelin/contracts/governance/TimelockController.sol";

/// @title Owns the beacon, so that site owners see an upgrade coming and can opt out
/// @dev It administers itself: changing its delay or its proposers takes the delay too.
contract Timelock is TimelockController {
    /// @param admin Proposes and cancels. Anyone may execute what is ready, which the zero address stands for.
    constructor(uint256 delay, address admin) TimelockController(delay, _only(admin), _only(address(0)), address(0)) {}

    function _only(address account) private pure returns (address[] memory accounts) {
        accounts = new address[](1);
        accounts[0] = account;
    }
}
