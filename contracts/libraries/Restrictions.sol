// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISharedErrors} from "../interfaces/ISharedErrors.sol";
import {Restriction} from "../interfaces/Types.sol";

/// @title Turns what the router says about a write into the error that names it
library Restrictions {
    /// @dev Every write to a site or its mirrors passes here, except those that reduce harm.
    function requireNone(Restriction restriction, uint256 tokenId, address account) internal pure {
        if (restriction == Restriction.None) return;
        if (restriction == Restriction.Paused) revert ISharedErrors.EnforcedPause();
        if (restriction == Restriction.SiteBlocked) revert ISharedErrors.SiteBlocked(tokenId);
        revert ISharedErrors.AccountBlocked(account);
    }
}
