// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC2771Forwarder} from "@openzeppelin/contracts/metatx/ERC2771Forwarder.sol";
import {Errors} from "@openzeppelin/contracts/utils/Errors.sol";

/// @title Sends a request that someone else signed, so that the signer needs no ether
/// @notice A request's nonce is spent only if its call succeeds. A call that fails reverts the whole transaction with
/// `FailedCall`, in `executeBatch` as in `execute`. A batch with a refund receiver still skips invalid requests.
contract Forwarder is ERC2771Forwarder {
    constructor() ERC2771Forwarder("Sitemint") {}

    /// @dev OpenZeppelin's `executeBatch` spends the nonce of a failed call and goes on. A stranger who can make a
    /// call fail, by its choice of gas or of timing, could then void the request. Skipping the failed call would not
    /// do either: a gas estimate would settle on a limit at which calls are skipped.
    function _execute(
        ForwardRequestData calldata request,
        bool requireValidRequest
    ) internal override returns (bool success) {
        uint256 nonce = nonces(request.from);
        success = super._execute(request, requireValidRequest);
        // An invalid request is also reported as a failure, but is never called and keeps its nonce.
        if (!success && nonces(request.from) != nonce) revert Errors.FailedCall();
    }
}
