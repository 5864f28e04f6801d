// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SiteRouter} from "../router/SiteRouter.sol";

/// @title Exposes `_msgData`, which Solidity makes the router override though nothing in it calls that
contract RouterHarness is SiteRouter {
    constructor(
        address siteFactory,
        address firstRenderer,
        address forwarder
    ) SiteRouter(msg.sender, siteFactory, firstRenderer, forwarder, "") {}

    function context() external view returns (address sender, bytes memory data) {
        return (_msgSender(), _msgData());
    }
}
