// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The little that a site needs to know about ENSIP-7 values
library Contenthashes {
    // `ipfs-ns`, then a version 1 CID of a dag-pb block hashed with SHA-256.
    bytes6 private constant FOLDER_PREFIX = 0xe30101701220;
    // The same of a raw block, and a version 0 CID, which is always dag-pb and SHA-256.
    bytes6 private constant FILE_PREFIX = 0xe30101551220;
    bytes4 private constant CID_V0_PREFIX = 0xe3011220;
    bytes4 private constant ARWEAVE_PREFIX = 0x90b2ca05;

    /// @return The digest if this is the usual hash of an IPFS folder, and otherwise zero.
    function folderDigest(bytes calldata contenthash) internal pure returns (bytes32) {
        if (contenthash.length != 38 || bytes6(contenthash[:6]) != FOLDER_PREFIX) return 0;
        return bytes32(contenthash[6:38]);
    }

    function ofFolder(bytes32 digest) internal pure returns (bytes memory) {
        return bytes.concat(FOLDER_PREFIX, digest);
    }

    /// @dev Whether the hash fixes the content. An IPNS name or a Swarm feed can change with no transaction. So can
    /// what a weak or short digest names, and clients disagree on a hash with bytes left over.
    function isImmutable(bytes memory contenthash) internal pure returns (bool) {
        bytes6 prefix = bytes6(contenthash);
        if (contenthash.length == 6 + 32) return prefix == FOLDER_PREFIX || prefix == FILE_PREFIX;
        return contenthash.length == 4 + 32 && (bytes4(prefix) == CID_V0_PREFIX || bytes4(prefix) == ARWEAVE_PREFIX);
    }
}
