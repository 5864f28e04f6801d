// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {IRecords} from "../ens/IRecords.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteResolver} from "../interfaces/ISiteResolver.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {BuildStatus} from "../interfaces/Types.sol";
import {Names} from "../libraries/Names.sol";
import {DnsNames} from "./DnsNames.sol";
import {ParentRecords} from "./ParentRecords.sol";
import {SiteText} from "./SiteText.sol";

/// @title Answers ENS queries for the parent name and the sites under it
contract SiteResolver is IERC165, IRecords, ParentRecords {
    using DnsNames for bytes;

    /// @dev What a name stands for. With no site it has empty values.
    struct Target {
        ISite site;
        address holder;
        // 0 for the live build.
        uint256 version;
    }

    bytes4 private constant CONTENTHASH = IRecords.contenthash.selector;
    bytes4 private constant TEXT = IRecords.text.selector;
    bytes4 private constant ADDR = bytes4(keccak256("addr(bytes32)"));
    bytes4 private constant COIN_ADDR = bytes4(keccak256("addr(bytes32,uint256)"));
    // The only coin that is answered: the holder may be a contract that exists on this chain alone.
    uint256 private constant ETHER_COIN = 60;

    /// @inheritdoc ISiteResolver
    address public immutable router;
    /// @inheritdoc ISiteResolver
    address public immutable mirrorRegistry;
    bytes32 private immutable _parentNode;
    bytes32 private immutable _parentWireHash;

    /// @param previous The parent's resolver before Sitemint, or zero.
    constructor(address siteRouter, address mirrors, address previous) ParentRecords(previous) {
        router = siteRouter;
        mirrorRegistry = mirrors;
        bytes memory parent = bytes(ISiteRouter(siteRouter).parentName());
        _parentNode = Names.namehash(parent);
        _parentWireHash = keccak256(Names.dnsEncode(parent));
    }

    /// @inheritdoc ISiteResolver
    function resolve(bytes calldata name, bytes calldata data) external view returns (bytes memory) {
        name.requireWellFormed();
        return _isParent(name) ? _parentRecord(name, data) : _record(_find(name), data);
    }

    /// @inheritdoc IRecords
    function contenthash(bytes32 node) external view returns (bytes memory) {
        return abi.decode(_recordByNode(node), (bytes));
    }

    /// @inheritdoc IRecords
    function addr(bytes32 node) external view returns (address) {
        return abi.decode(_recordByNode(node), (address));
    }

    /// @inheritdoc IRecords
    function addr(bytes32 node, uint256) external view returns (bytes memory) {
        return abi.decode(_recordByNode(node), (bytes));
    }

    /// @inheritdoc IRecords
    function text(bytes32 node, string calldata) external view returns (string memory) {
        return abi.decode(_recordByNode(node), (string));
    }

    /// @inheritdoc IERC165
    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == ISiteResolver.resolve.selector || id == type(IERC165).interfaceId || _isGetter(id);
    }

    /// @dev Answers the call that is running. A node does not reveal a label, so only the parent's is known.
    function _recordByNode(bytes32 node) private view returns (bytes memory) {
        if (node != _parentNode) return _emptyRecord(msg.data);
        return _parentRecord(Names.dnsEncode(bytes(ISiteRouter(router).parentName())), msg.data);
    }

    function _parentRecord(bytes memory name, bytes calldata data) private view returns (bytes memory) {
        if (bytes4(data) == TEXT) {
            address named = _collectionContract(_textKey(data));
            if (named != address(0)) return abi.encode(LibString.toHexStringChecksummed(named));
        }
        return previousResolver == address(0) ? _emptyRecord(data) : _askPrevious(name, data);
    }

    function _find(bytes calldata name) private view returns (Target memory target) {
        (bytes calldata label, bytes calldata rest) = name.split();
        uint256 version = 0;
        if (!_isParent(rest)) {
            version = label.parseVersion();
            (label, rest) = rest.split();
            if (version == 0 || !_isParent(rest)) return target;
        }

        (address site, address holder) = ISiteRouter(router).lookup(string(label));
        if (site == address(0)) return target;
        if (version != 0 && ISite(site).getBuild(version).status != BuildStatus.Released) return target;
        return Target(ISite(site), holder, version);
    }

    function _record(Target memory target, bytes calldata data) private view returns (bytes memory) {
        if (address(target.site) == address(0)) return _emptyRecord(data);

        bytes4 getter = bytes4(data);
        if (getter == CONTENTHASH) {
            if (target.version == 0) return abi.encode(target.site.liveContenthash());
            return abi.encode(target.site.getBuild(target.version).contenthash);
        }
        if (getter == ADDR) return abi.encode(target.holder);
        if (getter == TEXT) return abi.encode(_text(target, _textKey(data)));
        if (getter == COIN_ADDR) {
            (, uint256 coin) = abi.decode(data[4:], (bytes32, uint256));
            if (coin == ETHER_COIN) return abi.encode(abi.encodePacked(target.holder));
        }
        return _emptyRecord(data);
    }

    function _text(Target memory target, string memory key) private view returns (string memory) {
        // Addresses are given without asking the site, so that tools can still find one whose logic is broken.
        address named = LibString.eq(key, "sitemint.site") ? address(target.site) : _collectionContract(key);
        if (named != address(0)) return LibString.toHexStringChecksummed(named);
        return SiteText.read(target.site, target.version == 0 ? target.site.liveVersion() : target.version, key);
    }

    /// @dev The text records that the parent and every site share. Zero for any other key.
    function _collectionContract(string memory key) private view returns (address) {
        if (LibString.eq(key, "sitemint.router")) return router;
        return LibString.eq(key, "sitemint.mirrors") ? mirrorRegistry : address(0);
    }

    function _isParent(bytes calldata name) private view returns (bool) {
        return keccak256(name) == _parentWireHash;
    }

    function _emptyRecord(bytes calldata data) private pure returns (bytes memory) {
        bytes4 getter = bytes4(data);
        if (!_isGetter(getter)) revert UnsupportedResolverProfile(getter);
        return getter == ADDR ? abi.encode(address(0)) : abi.encode("");
    }

    function _textKey(bytes calldata data) private pure returns (string memory key) {
        (, key) = abi.decode(data[4:], (bytes32, string));
    }

    function _isGetter(bytes4 id) private pure returns (bool) {
        return id == CONTENTHASH || id == TEXT || id == ADDR || id == COIN_ADDR;
    }
}
