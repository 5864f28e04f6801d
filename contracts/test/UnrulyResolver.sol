// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/* solhint-disable no-inline-assembly, avoid-low-level-calls */

/// @title A resolver that anyone may write to, and that misbehaves as it is told to
contract UnrulyResolver {
    enum Mode {
        Accept,
        Refuse,
        BurnGas,
        Costly,
        HugeRevert,
        HugeReturn,
        CallBack
    }

    uint256 private constant HUGE = 500_000;

    Mode public mode;
    /// @dev What a `Costly` write uses before it stores the hash.
    uint256 public cost = 900_000;
    /// @dev Whether the last `CallBack` succeeded, and what it returned or reverted with.
    bool public callBackSucceeded;
    bytes public callBackReply;
    mapping(bytes32 node => bytes) public contenthash;

    address private _target;
    bytes private _call;

    /// @dev The gas that the write began with, less what decoding its arguments took.
    event Offered(uint256 gas);

    error Refused();

    function setMode(Mode newMode) external {
        mode = newMode;
    }

    function setCost(uint256 gas) external {
        (mode, cost) = (Mode.Costly, gas);
    }

    /// @dev The next write makes this call, and later ones accept.
    function setCallBack(address target, bytes calldata call) external {
        (mode, _target, _call) = (Mode.CallBack, target, call);
    }

    function setContenthash(bytes32 node, bytes calldata value) external {
        uint256 offered = gasleft();
        emit Offered(offered);
        Mode current = mode;
        if (current == Mode.Refuse) revert Refused();
        if (current == Mode.BurnGas || (current == Mode.Costly && cost > offered)) _burnAll();
        if (current == Mode.Costly) _burn(cost - (offered - gasleft()));
        if (current != Mode.HugeRevert) contenthash[node] = value;

        if (current == Mode.CallBack) {
            mode = Mode.Accept;
            (callBackSucceeded, callBackReply) = _target.call(_call);
        }
        if (current == Mode.HugeRevert || current == Mode.HugeReturn) _replyHugely(current == Mode.HugeReturn);
    }

    /// @dev It burns gas here too, where a writer asks which setter to use.
    function supportsInterface(bytes4 id) external view returns (bool) {
        if (mode == Mode.BurnGas) _burnAll();
        return id == this.supportsInterface.selector || id == this.contenthash.selector;
    }

    /// @dev A precompile keeps all the gas of a call with bad input. A loop would take the test's node far longer.
    function _burn(uint256 amount) private view {
        assembly ("memory-safe") {
            pop(staticcall(amount, 0x09, 0, 0, 0, 0))
        }
    }

    function _burnAll() private pure {
        assembly ("memory-safe") {
            invalid()
        }
    }

    function _replyHugely(bool succeed) private pure {
        bytes memory reply;
        assembly ("memory-safe") {
            reply := mload(0x40)
            if succeed {
                return(reply, HUGE)
            }
            revert(reply, HUGE)
        }
    }
}
