// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC2771Forwarder} from "@openzeppelin/contracts/metatx/ERC2771Forwarder.sol";

/// @title Sends a request that someone else signed, so that the signer needs no ether
contract Forwarder is ERC2771Forwarder {
    constructor() ERC2771Forwarder("Sitemint") {}
}
