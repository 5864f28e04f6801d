// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/* solhint-disable quotes */

import {DataURI} from "./DataURI.sol";
import {Escape} from "./Escape.sol";

/// @title The shape of the token's and the collection's JSON
/// @dev An `image` must come escaped. A card is the bulk of the document and has nothing to escape, so it is not
/// read again.
library Json {
    function token(
        string memory name,
        string memory description,
        string memory owner,
        string memory externalURL,
        string memory image,
        string memory attributes
    ) internal pure returns (string memory) {
        bytes memory rest = abi.encodePacked(',"owner":', quote(owner), ',"external_url":', quote(externalURL));
        return _document(name, description, bytes.concat(rest, ',"attributes":[', bytes(attributes), "]"), image);
    }

    function collection(
        string memory name,
        string memory description,
        string memory symbol,
        string memory image
    ) internal pure returns (string memory) {
        return _document(name, description, abi.encodePacked(',"symbol":', quote(symbol)), image);
    }

    /// @param name One of ours, with nothing to escape.
    /// @param value JSON.
    function attribute(string memory name, string memory value) internal pure returns (string memory) {
        return string.concat('{"trait_type":"', name, '","value":', value, "}");
    }

    function quote(string memory text) internal pure returns (string memory) {
        return string.concat('"', Escape.json(text), '"');
    }

    function _document(
        string memory name,
        string memory description,
        bytes memory members,
        string memory image
    ) private pure returns (string memory) {
        bytes memory start = abi.encodePacked('{"name":', quote(name), ',"description":', quote(description));
        return DataURI.encode("application/json", abi.encodePacked(start, members, ',"image":"', image, '"}'));
    }
}
