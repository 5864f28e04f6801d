// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {DynamicBufferLib} from "solady/src/utils/DynamicBufferLib.sol";

/// @title Makes many view calls in one, so that a test can read everything after each step
contract BatchReader {
    using DynamicBufferLib for DynamicBufferLib.DynamicBuffer;

    /// @param calls Each is a 20-byte address, a 2-byte length, and that much calldata.
    /// @return Each reply as a 4-byte length and that much return data. A call that reverts has none.
    function read(bytes calldata calls) external view returns (bytes memory) {
        DynamicBufferLib.DynamicBuffer memory replies;
        while (calls.length != 0) {
            uint256 end = 22 + uint16(bytes2(calls[20:22]));
            (bool answered, bytes memory reply) = address(bytes20(calls[:20])).staticcall(calls[22:end]);
            if (answered) replies.pUint32(uint32(reply.length)).p(reply);
            else replies.pUint32(0);
            calls = calls[end:];
        }
        return replies.data;
    }
}
