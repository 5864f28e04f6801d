// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {Forwardable} from "../common/Forwardable.sol";
import {IRoles} from "../interfaces/IRoles.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteApprovals} from "../interfaces/ISiteApprovals.sol";
import {Profile} from "../interfaces/Types.sol";
import {SiteClone} from "../libraries/SiteClone.sol";
import {SiteName} from "./SiteName.sol";
import {SiteReleases} from "./SiteReleases.sol";
import {SiteRoles} from "./SiteRoles.sol";
import {SiteUpgrades} from "./SiteUpgrades.sol";

/// @title The logic behind every site
/// @dev All state is in ERC-7201 namespaces. The router can never change, so later logic must keep `initialize`, and
/// must keep the forwarder and the name writer: signed requests and ENS grants are bound to those addresses.
contract Site is SiteReleases, SiteRoles, SiteUpgrades {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(address forwarder, address nameWriterTemplate) Forwardable(forwarder) SiteName(nameWriterTemplate) {
        // The logic itself counts as initialised. It is no clone, so it has no router and no owner either.
        _head().profileBlob = address(this);
    }

    /// @inheritdoc ISite
    function initialize(
        string calldata siteLabel,
        Profile calldata firstProfile,
        bytes calldata contenthash,
        bytes calldata commit
    ) external {
        (address siteRouter, ) = SiteClone.identity(address(this));
        if (msg.sender != siteRouter || _head().profileBlob != address(0)) revert CannotInitialize(msg.sender);

        _begin(siteLabel, firstProfile, contenthash, commit);
    }

    /// @inheritdoc ISite
    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return
            interfaceId == type(ISite).interfaceId ||
            interfaceId == type(ISiteApprovals).interfaceId ||
            interfaceId == type(IRoles).interfaceId ||
            interfaceId == type(IERC165).interfaceId;
    }
}
