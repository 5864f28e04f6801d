// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The ENS getters that Sitemint answers. Each one's selector is its ERC-165 id
interface IRecords {
    /// @notice ENSIP-7.
    function contenthash(bytes32 node) external view returns (bytes memory);

    /// @notice ENSIP-1.
    function addr(bytes32 node) external view returns (address);

    /// @notice ENSIP-9.
    function addr(bytes32 node, uint256 coinType) external view returns (bytes memory);

    /// @notice ENSIP-5.
    function text(bytes32 node, string calldata key) external view returns (string memory);
}
