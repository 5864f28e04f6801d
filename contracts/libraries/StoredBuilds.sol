// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {BuildStatus} from "../interfaces/Types.sol";

/// @dev An IPFS folder with a SHA-1 commit fills the first two slots and leaves the others empty.
struct StoredBuild {
    // The SHA-256 digest of an IPFS folder, or zero if the hash is in `otherContenthash`.
    bytes32 folderDigest;
    bytes20 commitStart;
    uint8 commitLength;
    uint40 publishedAt;
    // Never `Lapsed`: that is a `Pending` build which the site no longer holds for review.
    BuildStatus status;
    bool verified;
    // The last 12 bytes of a 32-byte commit. A whole word, so that it keeps out of the slot above.
    bytes32 commitEnd;
    bytes otherContenthash;
}

/// @title Packs a build's content hash and commit, and gives back the same bytes
library StoredBuilds {
    // ENSIP-7's `ipfs-ns`, then a version 1 CID of a dag-pb block hashed with SHA-256.
    bytes6 private constant FOLDER_PREFIX = 0xe30101701220;
    bytes2 private constant IPFS_PREFIX = 0xe301;
    bytes4 private constant ARWEAVE_PREFIX = 0x90b2ca05;

    /// @param commit 0, 20 or 32 bytes.
    function write(
        StoredBuild storage build,
        bytes calldata contenthash,
        bytes calldata commit,
        BuildStatus status
    ) internal {
        bool isFolder = contenthash.length == 38 && bytes6(contenthash) == FOLDER_PREFIX;
        bytes32 digest = isFolder ? bytes32(contenthash[6:]) : bytes32(0);
        if (digest != 0) build.folderDigest = digest;
        else build.otherContenthash = contenthash;

        if (commit.length > 20) build.commitEnd = bytes32(commit[20:]);
        bytes20 commitStart = bytes20(commit);
        build.commitStart = commitStart;
        build.commitLength = uint8(commit.length);
        build.publishedAt = uint40(block.timestamp);
        build.status = status;
    }

    function readContenthash(StoredBuild storage build) internal view returns (bytes memory) {
        bytes32 digest = build.folderDigest;
        return digest != 0 ? bytes.concat(FOLDER_PREFIX, digest) : build.otherContenthash;
    }

    function readCommit(StoredBuild storage build) internal view returns (bytes memory) {
        if (build.commitLength == 0) return "";
        if (build.commitLength == 20) return bytes.concat(build.commitStart);
        return bytes.concat(build.commitStart, bytes12(build.commitEnd));
    }

    /// @dev Whether the hash fixes the content. An IPNS name or a Swarm feed can change with no transaction.
    function isImmutable(StoredBuild storage build) internal view returns (bool) {
        bytes memory contenthash = readContenthash(build);
        return bytes2(contenthash) == IPFS_PREFIX || bytes4(contenthash) == ARWEAVE_PREFIX;
    }
}
