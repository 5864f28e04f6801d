// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Claims to be site 1 of a router. With no router given, it is also the router that vouches for it
contract LookalikeSite {
    address public immutable router;
    uint256 public tokenId = 1;
    string public label = "docs";
    string public parentName = "sites.eth";

    constructor(address claimedRouter) {
        router = claimedRouter == address(0) ? address(this) : claimedRouter;
    }

    function siteOf(uint256) external view returns (address) {
        return address(this);
    }

    function tokenIdOf(string calldata) external view returns (uint256) {
        return tokenId;
    }
}
