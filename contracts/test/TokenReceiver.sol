// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title An ERC-721 receiver that gives the answer it was made with, and can make one call as it receives
contract TokenReceiver {
    bytes4 private immutable _answer;
    address private _target;
    bytes private _call;

    event Received(address operator, address from, uint256 tokenId, bytes data);

    constructor(bytes4 answer) {
        _answer = answer;
    }

    function callOnReceipt(address target, bytes calldata call) external {
        (_target, _call) = (target, call);
    }

    function onERC721Received(
        address operator,
        address from,
        uint256 id,
        bytes calldata data
    ) external returns (bytes4) {
        emit Received(operator, from, id, data);
        address target = _target;
        delete _target;
        if (target != address(0)) Address.functionCall(target, _call);
        return _answer;
    }
}
