// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibString} from "solady/src/utils/LibString.sol";
import {ISite} from "../interfaces/ISite.sol";

/// @title A site's ENS text records
library SiteText {
    /// @param version The build that the name stands for, or 0 if there is none.
    function read(ISite site, uint256 version, string memory key) internal view returns (string memory) {
        bytes32 id = keccak256(bytes(key));
        if (id == keccak256("name")) return site.profile().name;
        if (id == keccak256("description")) return site.profile().description;
        if (id == keccak256("url")) return site.profile().externalURL;
        if (id == keccak256("avatar")) return site.profile().image;
        if (id == keccak256("sitemint.version")) return version == 0 ? "" : LibString.toString(version);
        if (id == keccak256("sitemint.commit")) return LibString.toHexStringNoPrefix(site.getBuild(version).commit);
        if (id == keccak256("sitemint.repository")) {
            return version == 0 ? site.profile().repository : site.getBuild(version).repository;
        }
        return "";
    }
}
