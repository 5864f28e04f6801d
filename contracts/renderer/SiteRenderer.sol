// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Base64} from "solady/src/utils/Base64.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteRenderer} from "../interfaces/ISiteRenderer.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";

/// @title The token's and the collection's metadata
contract SiteRenderer is ISiteRenderer {
    /// @notice The ENS registry that linked names are checked against.
    address public immutable ensRegistry;

    /// @notice ENS's Universal Resolver, which is asked wherever it has code.
    address public immutable universalResolver;

    constructor(address registry, address resolver) {
        ensRegistry = registry;
        universalResolver = resolver;
    }

    /// @inheritdoc ISiteRenderer
    function tokenURI(address router, uint256 tokenId) external view returns (string memory) {
        string memory label = ISite(ISiteRouter(router).siteOf(tokenId)).label();
        return _named(string.concat(label, ".", ISiteRouter(router).parentName()));
    }

    /// @inheritdoc ISiteRenderer
    function contractURI(address router) external view returns (string memory) {
        return _named(ISiteRouter(router).parentName());
    }

    function _named(string memory name) private pure returns (string memory) {
        string memory json = string.concat(
            "{",
            LibString.escapeJSON("name", true),
            ":",
            LibString.escapeJSON(name, true),
            "}"
        );
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }
}
