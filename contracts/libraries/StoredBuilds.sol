// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Contenthashes} from "./Contenthashes.sol";

/// @dev An IPFS folder with a SHA-1 commit fills the first two slots and leaves the others empty.
struct StoredBuild {
    // The SHA-256 digest of an IPFS folder, or zero if the hash is in `otherContenthash`.
    bytes32 folderDigest;
    bytes20 commitStart;
    uint8 commitLength;
    uint40 publishedAt;
    // Published for review and not promoted: pending while the site holds it, and lapsed after that.
    bool unreleased;
    bool revoked;
    bool verified;
    // The last 12 bytes of a 32-byte commit. A whole word, so that it keeps out of the slot above.
    bytes32 commitEnd;
    bytes otherContenthash;
}

/// @title Packs a build's content hash and commit, and gives back the same bytes
library StoredBuilds {
    /// @param commit 0, 20 or 32 bytes.
    function write(
        StoredBuild storage build,
        bytes calldata contenthash,
        bytes calldata commit,
        bool unreleased
    ) internal {
        bytes32 digest = Contenthashes.folderDigest(contenthash);
        if (digest != 0) build.folderDigest = digest;
        else build.otherContenthash = contenthash;

        if (commit.length > 20) build.commitEnd = bytes32(commit[20:]);
        build.commitStart = bytes20(commit);
        build.commitLength = uint8(commit.length);
        build.publishedAt = uint40(block.timestamp);
        build.unreleased = unreleased;
    }

    function readContenthash(StoredBuild storage build) internal view returns (bytes memory) {
        bytes32 digest = build.folderDigest;
        return digest != 0 ? Contenthashes.ofFolder(digest) : build.otherContenthash;
    }

    function readCommit(StoredBuild storage build) internal view returns (bytes memory) {
        if (build.commitLength == 0) return "";
        if (build.commitLength == 20) return bytes.concat(build.commitStart);
        return bytes.concat(build.commitStart, bytes12(build.commitEnd));
    }
}
