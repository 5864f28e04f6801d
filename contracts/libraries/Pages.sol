// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @title Paging through a list
library Pages {
    /// @dev How many items a page has. Any offset and limit are valid, so a reader needs no count first.
    function size(uint256 total, uint256 offset, uint256 limit) internal pure returns (uint256) {
        return Math.min(Math.saturatingSub(total, offset), limit);
    }
}
