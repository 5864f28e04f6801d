// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Site logic that answers no call
contract BrokenSite {
    error Broken();

    // solhint-disable-next-line payable-fallback
    fallback() external {
        revert Broken();
    }
}
