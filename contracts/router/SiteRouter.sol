// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {Context} from "@openzeppelin/contracts/utils/Context.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {Forwardable} from "../common/Forwardable.sol";
import {IRoles} from "../interfaces/IRoles.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteFactory} from "../interfaces/ISiteFactory.sol";
import {ISiteRenderer} from "../interfaces/ISiteRenderer.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {CollectionRole, Profile, Restriction} from "../interfaces/Types.sol";
import {Names} from "../libraries/Names.sol";
import {SiteClone} from "../libraries/SiteClone.sol";
import {CollectionRoles} from "./CollectionRoles.sol";
import {SiteToken} from "./SiteToken.sol";

/// @title Mints sites, gives them labels, and moderates them. It can never be changed
contract SiteRouter is CollectionRoles, SiteToken {
    bytes4 private constant ERC4906_ID = 0x49064906;
    bytes4 private constant ERC7572_ID = ISiteRouter.contractURI.selector;

    /// @inheritdoc ISiteRouter
    address public immutable factory;
    /// @inheritdoc ISiteRouter
    address public immutable beacon;

    /// @inheritdoc ISiteRouter
    bool public paused;
    uint64 private _totalMinted;
    // Bit n is set once any account whose address is n modulo 128 has been blocked. It shares the slot that every
    // write reads for the pause, and spares most callers the reading of their own.
    uint128 private _blockedHint;

    /// @inheritdoc ISiteRouter
    address public renderer;
    /// @inheritdoc ISiteRouter
    string public parentName;
    /// @inheritdoc ISiteRouter
    mapping(string label => uint256) public tokenIdOf;

    /// @param admin Gets every collection role. The deployer gets none.
    constructor(
        address admin,
        address siteFactory,
        address firstRenderer,
        address forwarder,
        string memory parent
    ) ERC721("Sitemint", "SITE") Forwardable(forwarder) CollectionRoles(admin) {
        factory = siteFactory;
        beacon = ISiteFactory(siteFactory).beacon();
        parentName = parent;
        _setRenderer(firstRenderer);
    }

    /// @inheritdoc ISiteRouter
    function mint(
        address to,
        string calldata label,
        Profile calldata profile,
        bytes calldata contenthash,
        bytes calldata commit
    ) external returns (uint256 tokenId) {
        address minter = _requireRole(CollectionRole.Minter);
        if (isAccountBlocked(minter)) revert AccountBlocked(minter);
        if (paused) revert EnforcedPause();
        if (!Names.isSiteLabel(bytes(label))) revert InvalidLabel(label);
        if (tokenIdOf[label] != 0) revert LabelTaken(label, tokenIdOf[label]);

        tokenId = ++_totalMinted;
        tokenIdOf[label] = tokenId;
        address site = ISiteFactory(factory).createSite(uint64(tokenId));
        emit SiteMinted(tokenId, site, label);

        ISite(site).initialize(label, profile, contenthash, commit);
        _safeMint(to, tokenId);
    }

    /// @inheritdoc ISiteRouter
    function setAccountBlocked(address account, bool blocked) external {
        _requireModerator();
        _accounts[account].blocked = blocked;
        if (blocked) _blockedHint |= _hintBit(account);
        emit AccountBlockedSet(account, blocked);
    }

    /// @inheritdoc ISiteRouter
    function setSiteBlocked(uint256 tokenId, bool blocked) external {
        _requireModerator();
        if (_ownerOf(tokenId) == address(0)) revert NoSuchSite(tokenId);
        _tokens[tokenId].blocked = blocked;
        emit SiteBlockedSet(tokenId, blocked);
        emit MetadataUpdate(tokenId);
    }

    /// @inheritdoc ISiteRouter
    function pause() external {
        address moderator = _requireModerator();
        if (paused) revert EnforcedPause();
        paused = true;
        emit Paused(moderator);
    }

    /// @inheritdoc ISiteRouter
    function unpause() external {
        address moderator = _requireModerator();
        if (!paused) revert ExpectedPause();
        paused = false;
        emit Unpaused(moderator);
    }

    /// @inheritdoc ISiteRouter
    function setRenderer(address newRenderer) external {
        _requireRole(CollectionRole.Admin);
        _setRenderer(newRenderer);
        emit BatchMetadataUpdate(0, type(uint256).max);
    }

    /// @inheritdoc ISiteRouter
    function notifyMetadataUpdate(uint64 tokenId) external {
        // Not `_msgSender()`: a contract cannot sign a forwarded request.
        if (msg.sender != _siteAddress(tokenId)) revert NotSite(msg.sender, tokenId);
        emit MetadataUpdate(tokenId);
    }

    /// @inheritdoc ISiteRouter
    function accessOf(
        uint256 tokenId,
        address account
    ) external view returns (address holder, uint64 epoch, Restriction restriction) {
        Token storage token = _tokens[tokenId];
        (holder, epoch) = (token.holder, token.epoch);
        if (paused) restriction = Restriction.Paused;
        else if (token.blocked) restriction = Restriction.SiteBlocked;
        else if (isAccountBlocked(account)) restriction = Restriction.AccountBlocked;
    }

    /// @inheritdoc ISiteRouter
    function lookup(string calldata label) external view returns (address site, address holder) {
        uint256 tokenId = tokenIdOf[label];
        Token storage token = _tokens[tokenId];
        if (token.holder == address(0) || token.blocked) return (address(0), address(0));
        return (_siteAddress(uint64(tokenId)), token.holder);
    }

    /// @inheritdoc ISiteRouter
    function totalMinted() external view returns (uint256) {
        return _totalMinted;
    }

    /// @inheritdoc ISiteRouter
    function isSiteBlocked(uint256 tokenId) external view returns (bool) {
        return _tokens[tokenId].blocked;
    }

    /// @inheritdoc ISiteRouter
    function contractURI() external view returns (string memory) {
        return ISiteRenderer(renderer).contractURI(address(this));
    }

    /// @inheritdoc ISiteRouter
    function isAccountBlocked(address account) public view returns (bool) {
        return _blockedHint & _hintBit(account) != 0 && _accounts[account].blocked;
    }

    /// @inheritdoc ISiteRouter
    function siteOf(uint256 tokenId) public view returns (address) {
        return tokenId == 0 || tokenId > _totalMinted ? address(0) : _siteAddress(uint64(tokenId));
    }

    /// @notice The token's metadata, as a base64 JSON `data:` URI that is built at each call.
    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        _requireOwned(tokenId);
        return ISiteRenderer(renderer).tokenURI(address(this), tokenId);
    }

    /// @inheritdoc IERC165
    function supportsInterface(bytes4 interfaceId) public view override(ERC721, IERC165) returns (bool) {
        return
            interfaceId == type(ISiteRouter).interfaceId ||
            interfaceId == type(IRoles).interfaceId ||
            interfaceId == ERC4906_ID ||
            interfaceId == ERC7572_ID ||
            super.supportsInterface(interfaceId);
    }

    function _isSite(address account) internal view override returns (bool) {
        if (!SiteClone.hasCloneSize(account)) return false;
        (, uint64 tokenId) = SiteClone.identity(account);
        return account == _siteAddress(tokenId);
    }

    function _msgSender() internal view override(Context, Forwardable) returns (address) {
        return Forwardable._msgSender();
    }

    function _msgData() internal view override(Context, Forwardable) returns (bytes calldata) {
        return Forwardable._msgData();
    }

    function _contextSuffixLength() internal view override(Context, Forwardable) returns (uint256) {
        return Forwardable._contextSuffixLength();
    }

    function _setRenderer(address newRenderer) private {
        if (newRenderer.code.length == 0) revert InvalidRenderer(newRenderer);
        renderer = newRenderer;
        emit RendererSet(newRenderer);
        emit ContractURIUpdated();
    }

    /// @dev A blocked Moderator is stopped unless it is also an admin, who could appoint another anyway.
    function _requireModerator() private view returns (address moderator) {
        moderator = _requireRole(CollectionRole.Moderator);
        if (!_hasCollectionRole(CollectionRole.Admin, moderator)) _requireUnblocked(moderator);
    }

    function _siteAddress(uint64 tokenId) private view returns (address) {
        return SiteClone.predict(factory, beacon, address(this), tokenId);
    }

    function _hintBit(address account) private pure returns (uint128) {
        return uint128(1 << (uint160(account) % 128));
    }
}
