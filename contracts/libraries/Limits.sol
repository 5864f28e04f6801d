// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibString} from "solady/src/utils/LibString.sol";
import {ISharedErrors} from "../interfaces/ISharedErrors.sol";

/// @title The largest values that the contracts accept, in bytes unless named otherwise
library Limits {
    uint256 internal constant LABEL = 63;
    uint256 internal constant NAME = 128;
    uint256 internal constant DESCRIPTION = 2048;
    uint256 internal constant URL = 512;
    uint256 internal constant IMAGE = 16_384;
    uint256 internal constant CONTENTHASH = 128;
    uint256 internal constant LINKED_NAME = 255;
    uint256 internal constant REVIEW_DELAY_SECONDS = 90 days;

    /// @dev The error's text is passed as one word, so that a value within its limit costs no allocation.
    function check(bytes32 field, uint256 length, uint256 limit) internal pure {
        if (length > limit) revert ISharedErrors.TooLong(LibString.fromSmallString(field), length, limit);
    }
}
