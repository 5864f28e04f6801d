// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISiteResolver} from "../../interfaces/ISiteResolver.sol";

/// @title Sends every query to a web server, by ERC-3668
contract OffchainResolver {
    string[] private _urls;

    constructor(string memory url) {
        _urls.push(url);
    }

    function resolve(bytes calldata, bytes calldata data) external view returns (bytes memory) {
        revert ISiteResolver.OffchainLookup(address(this), _urls, data, this.resolve.selector, "");
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == this.resolve.selector || id == this.supportsInterface.selector;
    }
}
