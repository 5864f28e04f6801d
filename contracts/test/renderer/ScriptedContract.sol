// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/* solhint-disable no-inline-assembly, no-complex-fallback, payable-fallback */

/// @title Gives each exact call the reply that a test chose, and takes any other call without a word
contract ScriptedContract {
    struct Reply {
        bytes data;
        bool reverts;
        // Used up first. With less than this on offer, the call fails and takes all of it.
        uint256 gas;
        // Zeros to add after the data.
        uint256 padding;
    }

    mapping(bytes call => Reply) private _replies;

    function script(bytes calldata call, Reply calldata reply) external {
        _replies[call] = reply;
    }

    fallback() external {
        Reply memory reply = _replies[msg.data];
        (bytes memory data, bool reverts, uint256 cost) = (reply.data, reply.reverts, reply.gas);
        uint256 length = data.length + reply.padding;
        assembly ("memory-safe") {
            if gt(cost, gas()) {
                invalid()
            }
            // A precompile keeps all the gas of a call with bad input.
            pop(staticcall(cost, 0x09, 0, 0, 0, 0))
            let start := mload(0x40)
            mcopy(start, add(data, 32), mload(data))
            if reverts {
                revert(start, length)
            }
            return(start, length)
        }
    }
}
