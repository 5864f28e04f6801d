// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";

/// @title The minter's address, and its fee, reserved labels and commitments, which outlive its logic
contract SiteMinterProxy is ERC1967Proxy {
    constructor(address logic, bytes memory initialization) ERC1967Proxy(logic, initialization) {}
}
