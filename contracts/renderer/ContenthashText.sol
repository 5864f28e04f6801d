// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Base64} from "solady/src/utils/Base64.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {Multibase} from "./Multibase.sol";

/// @title Writes an ENSIP-7 value as the address that people know
library ContenthashText {
    bytes2 private constant IPFS = 0xe301;
    bytes2 private constant IPNS = 0xe501;
    // `swarm-ns`, then a CID of a manifest hashed with Keccak-256.
    bytes7 private constant SWARM = 0xe40101fa011b20;
    bytes4 private constant ARWEAVE = 0x90b2ca05;
    // A version 0 CID is a bare SHA-256 multihash, and stands for version 1 and dag-pb.
    bytes2 private constant SHA256_MULTIHASH = 0x1220;
    bytes2 private constant V1_DAG_PB = 0x0170;

    /// @notice `ipfs://bafy…`, `ipns://k51…`, `bzz://…` or `ar://…`. Anything else is given in hex, and nothing as "".
    function toText(bytes memory contenthash) internal pure returns (string memory) {
        if (contenthash.length == 0) return "";
        if (bytes2(contenthash) == IPFS || bytes2(contenthash) == IPNS) {
            bytes memory cid = LibBytes.slice(contenthash, IPFS.length);
            if (bytes2(cid) == SHA256_MULTIHASH) cid = bytes.concat(V1_DAG_PB, cid);
            if (_isCid(cid)) {
                if (bytes2(contenthash) == IPFS) return string.concat("ipfs://", Multibase.base32(cid));
                return string.concat("ipns://", Multibase.base36(cid));
            }
        }
        if (contenthash.length == SWARM.length + 32 && bytes7(contenthash) == SWARM) {
            return string.concat("bzz://", LibString.toHexStringNoPrefix(LibBytes.slice(contenthash, SWARM.length)));
        }
        if (contenthash.length == ARWEAVE.length + 32 && bytes4(contenthash) == ARWEAVE) {
            bytes memory id = LibBytes.slice(contenthash, ARWEAVE.length);
            return string.concat("ar://", Base64.encode({data: id, fileSafe: true, noPadding: true}));
        }
        return LibString.toHexString(contenthash);
    }

    /// @dev Version 1, two varints for the codec and the hash function, then a digest after its length. Within the
    /// limit on a content hash, that length is one byte.
    function _isCid(bytes memory cid) private pure returns (bool) {
        if (bytes1(cid) != 0x01) return false;
        uint256 offset = 1;
        for (uint256 varints = 0; varints < 2 && offset < cid.length; ++offset) {
            if (cid[offset] < 0x80) ++varints;
        }
        return offset < cid.length && uint8(cid[offset]) == cid.length - offset - 1;
    }
}
