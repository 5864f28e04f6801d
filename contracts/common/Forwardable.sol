// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC2771Context} from "@openzeppelin/contracts/metatx/ERC2771Context.sol";
import {Context} from "@openzeppelin/contracts/utils/Context.sol";
import {Multicall} from "@openzeppelin/contracts/utils/Multicall.sol";

/// @title Accepts forwarded calls and batches
/// @dev OpenZeppelin's `Multicall` appends the real sender to each call of a forwarded batch, so a sender that the
/// signer appended is never read. Nothing that inherits this may delegate to itself in any other way.
abstract contract Forwardable is ERC2771Context, Multicall {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(address forwarder) ERC2771Context(forwarder) {}

    function _msgSender() internal view virtual override(Context, ERC2771Context) returns (address) {
        return ERC2771Context._msgSender();
    }

    function _msgData() internal view virtual override(Context, ERC2771Context) returns (bytes calldata) {
        return ERC2771Context._msgData();
    }

    function _contextSuffixLength() internal view virtual override(Context, ERC2771Context) returns (uint256) {
        return ERC2771Context._contextSuffixLength();
    }
}
