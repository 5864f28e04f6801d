// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Site logic that makes any call for anyone, and accepts any token
contract HostileSite {
    function execute(address target, bytes calldata call) external returns (bytes memory) {
        return Address.functionCall(target, call);
    }

    function onERC721Received(address, address, uint256, bytes calldata) external pure returns (bytes4) {
        return this.onERC721Received.selector;
    }
}
