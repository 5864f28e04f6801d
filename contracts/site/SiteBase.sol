// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Forwardable} from "../common/Forwardable.sol";
import {Roles} from "../common/Roles.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteApprovals} from "../interfaces/ISiteApprovals.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {CollectionRole, Restriction, SiteRole} from "../interfaces/Types.sol";
import {Restrictions} from "../libraries/Restrictions.sol";
import {SiteClone} from "../libraries/SiteClone.sol";

/// @title What every module of a site needs: which site this is, who is calling, and the slot that they share
abstract contract SiteBase is ISite, ISiteApprovals, Forwardable, Roles {
    /// @dev One full slot, so that a mint creates one and a publish changes one. The flags spare the usual publish
    /// the reading of the slots that they stand for.
    /// @custom:storage-location erc7201:sitemint.site.head
    struct Head {
        // SiteProfile. Zero until the site is initialised.
        address profileBlob;
        // SiteHistory.
        uint32 buildCount;
        // SiteHistory for a new build, SiteReleases for an existing one.
        uint32 liveVersion;
        // SiteHistory: version 1's hash, commit and time are in the mint's blob.
        bool hasMintedBuild;
        // SiteReview: the delay is not zero.
        bool hasDelay;
        // SiteReview: the newest build is pending, unless the token has moved since.
        bool hasPending;
        // SiteName: a name is linked, unless the token has moved since.
        bool hasLink;
    }

    /// @dev An account and what the router says about it, asked once a call.
    struct Caller {
        address account;
        ISiteRouter router;
        uint64 tokenId;
        address owner;
        uint64 epoch;
        Restriction restriction;
    }

    bytes32 private constant HEAD_SLOT = bytes32(erc7201("sitemint.site.head"));

    /// @inheritdoc ISite
    function router() external view returns (address siteRouter) {
        (siteRouter, ) = SiteClone.identity(address(this));
    }

    /// @inheritdoc ISite
    function tokenId() external view returns (uint256 id) {
        (, id) = SiteClone.identity(address(this));
    }

    /// @inheritdoc ISite
    function owner() external view returns (address holder) {
        (address siteRouter, uint64 id) = SiteClone.identity(address(this));
        (holder, , ) = ISiteRouter(siteRouter).accessOf(id, address(0));
    }

    /// @dev Every write starts here, so a burned site takes none.
    function _caller() internal view returns (Caller memory caller) {
        (address siteRouter, uint64 id) = SiteClone.identity(address(this));
        address account = _msgSender();
        (address holder, uint64 epoch, Restriction restriction) = ISiteRouter(siteRouter).accessOf(id, account);
        if (holder == address(0)) revert NoSuchSite(id);

        (caller.account, caller.router, caller.tokenId) = (account, ISiteRouter(siteRouter), id);
        (caller.owner, caller.epoch, caller.restriction) = (holder, epoch, restriction);
    }

    function _currentEpoch() internal view override returns (uint256) {
        (address siteRouter, uint64 id) = SiteClone.identity(address(this));
        return ISiteRouter(siteRouter).epochOf(id);
    }

    function _has(Caller memory caller, SiteRole role) internal view returns (bool) {
        return _hasRole(caller.epoch, uint8(role), caller.account);
    }

    function _requireOwnerOr(Caller memory caller, SiteRole role) internal view {
        if (!_isOwner(caller) && !_has(caller, role)) revert MissingSiteRole(caller.account, uint8(role));
    }

    function _requireVerifier(Caller memory caller) internal view {
        uint8 role = uint8(CollectionRole.Verifier);
        if (!caller.router.hasRole(role, caller.account)) revert MissingCollectionRole(caller.account, role);
    }

    function _isOwner(Caller memory caller) internal pure returns (bool) {
        return caller.account == caller.owner;
    }

    function _requireOwner(Caller memory caller) internal pure {
        if (!_isOwner(caller)) revert NotOwner(caller.account);
    }

    function _requireUnrestricted(Caller memory caller) internal pure {
        Restrictions.requireNone(caller.restriction, caller.tokenId, caller.account);
    }

    function _head() internal pure returns (Head storage $) {
        bytes32 slot = HEAD_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
