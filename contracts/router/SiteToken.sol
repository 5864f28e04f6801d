// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC4906} from "@openzeppelin/contracts/interfaces/IERC4906.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";

/// @title Who holds each token, how often it has moved, and which tokens and accounts are blocked
/// @dev OpenZeppelin's ERC-721 with the holders and balances kept here instead. The epoch and the blocks then share
/// slots that a transfer touches anyway, and a site learns all three with one read. Moving a token calls no site.
abstract contract SiteToken is ISiteRouter, IERC4906, ERC721 {
    struct Token {
        address holder;
        uint64 epoch;
        bool blocked;
    }

    struct Account {
        uint64 balance;
        bool blocked;
    }

    mapping(uint256 tokenId => Token) internal _tokens;
    mapping(address account => Account) internal _accounts;

    /// @inheritdoc ISiteRouter
    function burn(uint256 tokenId) external {
        address sender = _msgSender();
        if (sender != _requireOwned(tokenId)) revert NotOwner(sender);
        _update(address(0), tokenId, sender);
    }

    /// @inheritdoc ISiteRouter
    function epochOf(uint256 tokenId) external view returns (uint256) {
        return _tokens[tokenId].epoch;
    }

    /// @inheritdoc IERC721
    function approve(address to, uint256 tokenId) public override(ERC721, IERC721) {
        if (to != address(0)) _requireUnblocked(_msgSender());
        super.approve(to, tokenId);
    }

    /// @inheritdoc IERC721
    function setApprovalForAll(address operator, bool approved) public override(ERC721, IERC721) {
        if (approved) _requireUnblocked(_msgSender());
        super.setApprovalForAll(operator, approved);
    }

    /// @inheritdoc IERC721
    function balanceOf(address holder) public view override(ERC721, IERC721) returns (uint256) {
        if (holder == address(0)) revert ERC721InvalidOwner(holder);
        return _accounts[holder].balance;
    }

    /// @dev Every mint, transfer and burn. `operator` is zero for a mint alone.
    function _update(address to, uint256 tokenId, address operator) internal override returns (address from) {
        Token storage token = _tokens[tokenId];
        from = token.holder;

        if (operator != address(0)) {
            _checkAuthorized(from, operator, tokenId);
            _requireUnblocked(operator);
            _requireUnblocked(from);
            _approve(address(0), tokenId, address(0), false);
            --_accounts[from].balance;
            ++token.epoch;
        }
        if (to != address(0)) {
            _requireUnblocked(to);
            if (_isSite(to)) revert ReceiverIsSite(to);
            ++_accounts[to].balance;
        }
        token.holder = to;

        emit Transfer(from, to, tokenId);
        // The metadata names the holder.
        if (from != address(0) && to != address(0)) emit MetadataUpdate(tokenId);
    }

    function _ownerOf(uint256 tokenId) internal view override returns (address) {
        return _tokens[tokenId].holder;
    }

    function _requireUnblocked(address account) internal view {
        if (_accounts[account].blocked) revert AccountBlocked(account);
    }

    function _isSite(address account) internal view virtual returns (bool);
}
