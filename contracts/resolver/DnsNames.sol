// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISiteResolver} from "../interfaces/ISiteResolver.sol";

/// @title Reads names in DNS wire format
library DnsNames {
    // Versions are stored in 32 bits.
    uint256 private constant MAX_VERSION_DIGITS = 10;

    function requireWellFormed(bytes calldata name) internal pure {
        uint256 offset = 0;
        while (offset < name.length && name[offset] != 0) offset += uint256(uint8(name[offset])) + 1;
        if (offset + 1 != name.length) revert ISiteResolver.MalformedName(name);
    }

    /// @dev The first label of a well-formed name, and the name that it is under. The root is under itself.
    function split(bytes calldata name) internal pure returns (bytes calldata label, bytes calldata rest) {
        uint256 end = uint256(uint8(name[0])) + 1;
        return (name[1:end], end == 1 ? name : name[end:]);
    }

    /// @return version The number in a label such as `v12`, or 0 for any other label, `v012` among them.
    function parseVersion(bytes calldata label) internal pure returns (uint256 version) {
        if (label.length < 2 || label.length > 1 + MAX_VERSION_DIGITS || label[0] != "v" || label[1] == "0") return 0;
        for (uint256 i = 1; i < label.length; ++i) {
            if (label[i] < "0" || label[i] > "9") return 0;
            version = version * 10 + (uint8(label[i]) - uint8(bytes1("0")));
        }
    }
}
