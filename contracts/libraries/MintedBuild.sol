// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {Contenthashes} from "./Contenthashes.sol";

/// @title The usual first build, packed to ride in the blob that a mint creates anyway
/// @dev That costs about a quarter of two new slots. The stored format is the folder's 32-byte digest, the 20-byte
/// commit, and the time as a big-endian uint40.
library MintedBuild {
    /// @return packed Empty unless the build is an IPFS folder with a SHA-1 commit.
    function pack(bytes calldata contenthash, bytes calldata commit) internal view returns (bytes memory packed) {
        bytes32 digest = Contenthashes.folderDigest(contenthash);
        if (digest != 0 && commit.length == 20) return abi.encodePacked(digest, commit, uint40(block.timestamp));
    }

    function readContenthash(bytes memory packed) internal pure returns (bytes memory) {
        return Contenthashes.ofFolder(LibBytes.load(packed, 0));
    }

    function readCommit(bytes memory packed) internal pure returns (bytes memory) {
        return bytes.concat(bytes20(LibBytes.load(packed, 32)));
    }

    function readTime(bytes memory packed) internal pure returns (uint40) {
        return uint40(bytes5(LibBytes.load(packed, 52)));
    }
}
