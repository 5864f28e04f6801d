// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {INameWriter} from "../interfaces/INameWriter.sol";
import {ISite} from "../interfaces/ISite.sol";
import {Limits} from "../libraries/Limits.sol";
import {Names} from "../libraries/Names.sol";
import {SiteClone} from "../libraries/SiteClone.sol";
import {SiteHistory} from "./SiteHistory.sol";

/// @title Keeps the owner's own ENS name at the live build
/// @dev The resolver is the only untrusted code that a site calls, and it may call back in. So it is always called
/// after the last change to storage.
abstract contract SiteName is SiteHistory {
    /// @custom:storage-location erc7201:sitemint.site.name
    struct NameStorage {
        address resolver;
        uint64 linkedInEpoch;
        string name;
    }

    bytes32 private constant NAME_SLOT = bytes32(erc7201("sitemint.site.name"));
    uint256 private constant RESOLVER_GAS = 1_000_000;
    uint256 private constant UNCAPPED_GAS = 0;

    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    INameWriter private immutable _writers;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(address nameWriterTemplate) {
        _writers = INameWriter(nameWriterTemplate);
    }

    /// @inheritdoc ISite
    function linkName(string calldata name, address resolver) external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        _requireUnrestricted(caller);
        Limits.check("linkedName", bytes(name).length, Limits.LINKED_NAME);
        if (!Names.isWellFormed(bytes(name))) revert InvalidName(name);

        NameStorage storage link = _nameStorage();
        (link.resolver, link.linkedInEpoch, link.name) = (resolver, caller.epoch, name);
        _head().hasLink = true;
        emit NameLinked(name, resolver);

        _writers.createWriter(address(caller.router), caller.tokenId, caller.epoch);
        _writeOrRevert(caller, RESOLVER_GAS);
    }

    /// @inheritdoc ISite
    function unlinkName() external {
        Caller memory caller = _caller();
        _requireOwner(caller);
        if (!_isLinked(caller.epoch)) return;

        _head().hasLink = false;
        emit NameUnlinked();
        caller.router.notifyMetadataUpdate(caller.tokenId);
    }

    /// @inheritdoc ISite
    function syncName() external {
        Caller memory caller = _caller();
        if (!_isLinked(caller.epoch)) revert NoLinkedName();
        _writeOrRevert(caller, UNCAPPED_GAS);
    }

    /// @inheritdoc ISite
    function linkedName() external view returns (string memory) {
        return _isLinked(_currentEpoch()) ? _nameStorage().name : "";
    }

    /// @inheritdoc ISite
    function linkedResolver() external view returns (address) {
        return _isLinked(_currentEpoch()) ? _nameStorage().resolver : address(0);
    }

    /// @inheritdoc ISite
    function nameWriter() external view returns (address) {
        return _writerOf(uint64(_currentEpoch()));
    }

    /// @dev Follows a change of the live build, which stands whatever the resolver does.
    function _updateLinkedName(Caller memory caller) internal {
        if (_isLinked(caller.epoch)) _write(caller, RESOLVER_GAS);
    }

    function _writeOrRevert(Caller memory caller, uint256 gasLimit) private {
        (bool accepted, bytes memory reason) = _write(caller, gasLimit);
        if (!accepted) revert NameWriteRefused(_nameStorage().resolver, reason);
        // The metadata shows the name only while it resolves to the live build.
        caller.router.notifyMetadataUpdate(caller.tokenId);
    }

    function _write(Caller memory caller, uint256 gasLimit) private returns (bool accepted, bytes memory reason) {
        NameStorage storage link = _nameStorage();
        uint32 version = _head().liveVersion;
        (accepted, reason) = INameWriter(_writerOf(caller.epoch)).write(
            link.resolver,
            link.name,
            liveContenthash(),
            gasLimit
        );
        if (accepted) emit NameSynced(version);
        else emit NameSyncFailed(version, reason);
    }

    function _isLinked(uint256 epoch) private view returns (bool) {
        return _head().hasLink && _nameStorage().linkedInEpoch == epoch;
    }

    function _writerOf(uint64 epoch) private view returns (address) {
        (address siteRouter, uint64 id) = SiteClone.identity(address(this));
        return _writers.writerAddress(siteRouter, id, epoch);
    }

    function _nameStorage() private pure returns (NameStorage storage $) {
        bytes32 slot = NAME_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
