// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ContenthashText} from "../../renderer/ContenthashText.sol";
import {DataURI} from "../../renderer/DataURI.sol";
import {Escape} from "../../renderer/Escape.sol";
import {Words} from "../../renderer/Words.sol";

/// @title Makes the renderer's libraries callable, with any bytes in and out
contract RendererLibraries {
    function dataURI(string calldata mediaType, bytes calldata data) external pure returns (string memory) {
        return DataURI.encode(mediaType, _withDirtyEnd(data));
    }

    function json(bytes calldata text) external pure returns (bytes memory) {
        return bytes(Escape.json(string(_withDirtyEnd(text))));
    }

    function xml(bytes calldata text) external pure returns (bytes memory) {
        return bytes(Escape.xml(string(_withDirtyEnd(text))));
    }

    function uri(bytes calldata text) external pure returns (bytes memory) {
        return bytes(Escape.uri(string(_withDirtyEnd(text))));
    }

    function contenthashText(bytes calldata contenthash) external pure returns (string memory) {
        return ContenthashText.toText(_withDirtyEnd(contenthash));
    }

    function load(bytes calldata source, uint256 offset) external pure returns (bytes32) {
        return Words.load(_withDirtyEnd(source), offset);
    }

    function store(bytes calldata data, uint256 offset, bytes32 word) external pure returns (bytes memory target) {
        target = data;
        Words.store(target, offset, word);
    }

    /// @dev A copy that is followed in memory by UTF-8 continuation bytes, which a read past its end would take in.
    function _withDirtyEnd(bytes calldata data) private pure returns (bytes memory copy) {
        copy = bytes.concat(data, bytes32((type(uint256).max / 0xff) * 0xa5));
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            mstore(copy, data.length)
        }
    }
}
