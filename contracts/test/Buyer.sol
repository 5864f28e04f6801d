// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title A contract that buys sites, and can make one call of its own as the token or the change arrives
contract Buyer {
    enum Moment {
        Never,
        Token,
        Change
    }

    Moment private _moment;
    address private _target;
    uint256 private _value;
    bytes private _call;

    receive() external payable {
        _act(Moment.Change);
    }

    function plan(Moment moment, address target, bytes calldata call) external payable {
        (_moment, _target, _value, _call) = (moment, target, msg.value, call);
    }

    function buy(address minter, bytes calldata call) external payable {
        Address.functionCallWithValue(minter, call, msg.value);
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4) {
        _act(Moment.Token);
        return this.onERC721Received.selector;
    }

    function _act(Moment moment) private {
        if (_moment != moment) return;
        delete _moment;
        Address.functionCallWithValue(_target, _call, _value);
    }
}
