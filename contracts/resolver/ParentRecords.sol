// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {ISiteResolver} from "../interfaces/ISiteResolver.sol";

/// @title Keeps the parent name's own records answering, by asking the resolver that it had before
abstract contract ParentRecords is ISiteResolver {
    /// @inheritdoc ISiteResolver
    address public immutable previousResolver;

    constructor(address previous) {
        previousResolver = previous;
    }

    /// @inheritdoc ISiteResolver
    function resolveCallback(bytes calldata response, bytes calldata extraData) external view returns (bytes memory) {
        (bytes4 callback, bytes memory theirData, bool wrapped) = abi.decode(extraData, (bytes4, bytes, bool));
        return _ask(abi.encodeWithSelector(callback, response, theirData), wrapped);
    }

    /// @return The ABI-encoded result of the getter in `data`.
    function _askPrevious(bytes memory name, bytes calldata data) internal view returns (bytes memory) {
        bool isWildcard = ERC165Checker.supportsERC165InterfaceUnchecked(previousResolver, this.resolve.selector);
        return _ask(isWildcard ? abi.encodeCall(this.resolve, (name, data)) : data, isWildcard);
    }

    /// @param wrapped Whether the reply is the getter's result inside a `bytes`, as ENSIP-10 has it.
    function _ask(bytes memory call, bool wrapped) private view returns (bytes memory) {
        (bool answered, bytes memory reply) = previousResolver.staticcall(call);
        if (!answered && bytes4(reply) == OffchainLookup.selector) _redirectLookup(reply, wrapped);
        // Old resolvers have a fallback function that answers a getter they lack with nothing.
        if (reply.length == 0) revert UnsupportedResolverProfile(bytes4(call));
        Address.verifyCallResult(answered, reply);
        return wrapped ? abi.decode(reply, (bytes)) : reply;
    }

    /// @dev Clients follow a lookup only if it names the contract that they called, so it is raised again as ours.
    /// One that names another contract than the previous resolver is left as it is, and so is one from a getter that
    /// was called directly, whose caller would misread the `bytes` that `resolveCallback` returns.
    function _redirectLookup(bytes memory lookup, bool wrapped) private view {
        (address sender, string[] memory urls, bytes memory request, bytes4 callback, bytes memory theirData) = abi
            .decode(Bytes.slice(lookup, 4), (address, string[], bytes, bytes4, bytes));
        if (sender != previousResolver) return;
        if (msg.sig != this.resolve.selector && msg.sig != this.resolveCallback.selector) return;
        bytes memory extraData = abi.encode(callback, theirData, wrapped);
        revert OffchainLookup(address(this), urls, request, this.resolveCallback.selector, extraData);
    }
}
