// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title The ENSIP-10 wildcard resolver for the parent name and every site under it
/// @notice It answers `contenthash`, both forms of `addr`, and `text` from the name alone. Those four getters can
/// also be called directly, where they know only the parent's node.
/// @dev Trust: it stores nothing and has no owner. Whoever owns the parent name can replace it, or shadow a site with
/// a subname. The parent's own records are whatever `previousResolver()` says.
interface ISiteResolver {
    /// @notice The name is not in DNS wire format.
    /// @custom:remedy Put each label's length before it, and one zero byte at the end.
    error MalformedName(bytes name);

    /// @notice The query is not a call to a getter that this resolver has.
    /// @custom:remedy Ask for `contenthash`, `addr` or `text`.
    error UnsupportedResolverProfile(bytes4 selector);

    /// @notice ERC-3668: the parent's previous resolver keeps this record off chain.
    /// @custom:remedy Use a client that follows CCIP-Read.
    error OffchainLookup(address sender, string[] urls, bytes callData, bytes4 callbackFunction, bytes extraData);

    /// @notice Answers a getter for a name.
    /// @param name The name in DNS wire format. An unknown, burned or blocked site, and any name of another shape
    /// than `<parent>`, `<label>.<parent>` or `v<version>.<label>.<parent>`, has empty values.
    /// @param data The getter's calldata.
    /// @return The getter's ABI-encoded result.
    function resolve(bytes calldata name, bytes calldata data) external view returns (bytes memory);

    /// @notice The ERC-3668 callback. It passes a gateway's response to the previous resolver, which checks it.
    function resolveCallback(bytes calldata response, bytes calldata extraData) external view returns (bytes memory);

    /// @notice The router whose sites it resolves.
    function router() external view returns (address);

    /// @notice The registry that it names in the text record `sitemint.mirrors`.
    function mirrorRegistry() external view returns (address);

    /// @notice The resolver that the parent had before, and that still answers for it. Zero if it had none.
    function previousResolver() external view returns (address);
}
