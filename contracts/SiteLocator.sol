// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISiteRouter} from "./interfaces/ISiteRouter.sol";

interface ILocatorRegistry {
    function resolver(bytes32 node) external view returns (address);
}

interface ILocatorResolver {
    function router() external view returns (ISiteRouter);
}

/// @title Follows a parent name to one of its sites in a single `eth_call`
/// @notice It is never deployed: a client calls its creation code, and the constructor returns the answer. The answer
/// is only a hint, with which the client can ask all of its real questions in one round trip.
contract SiteLocator {
    constructor(ILocatorRegistry registry, bytes32 parentNode, string memory label) {
        address resolver = registry.resolver(parentNode);
        ISiteRouter router = ILocatorResolver(resolver).router();
        uint256 tokenId = router.tokenIdOf(label);
        bytes memory hint = abi.encode(resolver, router, router.beacon(), tokenId, router.siteOf(tokenId));
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            return(add(hint, 32), mload(hint))
        }
    }
}
