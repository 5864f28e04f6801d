// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";
import {IRecords} from "../ens/IRecords.sol";
import {IRegistry} from "../ens/IRegistry.sol";
import {IUniversalResolver} from "../ens/IUniversalResolver.sol";
import {ISiteResolver} from "../interfaces/ISiteResolver.sol";
import {Names} from "../libraries/Names.sol";

/// @title Asks ENS whether a linked name really serves a site
/// @dev A link is only its owner's claim: `linkName` takes any contract that does not refuse the write. Replies are
/// never decoded, only compared with the one that is expected, so a malformed one is a plain no.
abstract contract NameCheck {
    uint256 private constant QUERY_GAS = 1_000_000;
    // A call keeps back a 64th (EIP-150). The rest is spent between the check of the gas and the call.
    uint256 private constant GAS_TO_ASK = QUERY_GAS + QUERY_GAS / 63 + 20_000;
    // Longer than any reply that is expected, so one that was cut short never matches.
    uint16 private constant MAX_REPLY = 512;

    /// @notice The ENS registry that linked names are checked against.
    address public immutable ensRegistry;

    /// @notice ENS's Universal Resolver, which is asked wherever it has code.
    address public immutable universalResolver;

    /// @notice The call has too little gas left to check the linked name. Going on would let the caller's gas limit
    /// choose which name is shown.
    /// @custom:remedy Call with more gas.
    error InsufficientGas(uint256 available, uint256 needed);

    constructor(address registry, address resolver) {
        ensRegistry = registry;
        universalResolver = resolver;
    }

    /// @dev Whether ENS names `resolver` for `name`, and `name` resolves to `contenthash`.
    function _serves(bytes memory name, address resolver, bytes memory contenthash) internal view returns (bool) {
        if (contenthash.length == 0 || !_isNormalised(name)) return false;
        bytes32 node = Names.namehash(name);
        bytes memory query = abi.encodeCall(IRecords.contenthash, (node));
        bytes memory record = abi.encode(contenthash);
        // The Universal Resolver and an ENSIP-10 resolver take the same call.
        bytes memory resolve = abi.encodeCall(IUniversalResolver.resolve, (Names.dnsEncode(name), query));

        if (universalResolver.code.length != 0) {
            bytes memory reply = _ask(universalResolver, resolve);
            // A reply that is too short to hold this word fails the comparison, whatever is read here.
            address reported = address(uint160(uint256(LibBytes.load(reply, 32))));
            if (!LibBytes.eq(reply, abi.encode(record, reported))) return false;
            // For a name that has not moved to ENSv2 it reports a bridge, and only the registry knows the resolver.
            return reported == resolver || _isInRegistry(node, resolver);
        }

        if (!_isInRegistry(node, resolver)) return false;
        // Clients ask an ENSIP-10 resolver through `resolve` alone, so what its getter says counts for nothing.
        if (ERC165Checker.supportsERC165InterfaceUnchecked(resolver, ISiteResolver.resolve.selector)) {
            return LibBytes.eq(_ask(resolver, resolve), abi.encode(record));
        }
        return LibBytes.eq(_ask(resolver, query), record);
    }

    function _isInRegistry(bytes32 node, address resolver) private view returns (bool) {
        return LibBytes.eq(_ask(ensRegistry, abi.encodeCall(IRegistry.resolver, (node))), abi.encode(resolver));
    }

    /// @return The start of the reply, or nothing if the call failed.
    function _ask(address target, bytes memory call) private view returns (bytes memory) {
        if (gasleft() < GAS_TO_ASK) revert InsufficientGas(gasleft(), GAS_TO_ASK);
        (bool answered, , bytes memory reply) = LibCall.tryStaticCall(target, QUERY_GAS, MAX_REPLY, call);
        return answered ? reply : bytes("");
    }

    /// @dev ENSIP-15 for ASCII. Beyond it the rules are too large to check here, and anyone can register bytes that
    /// look like another's name and that no client would ever ask for.
    function _isNormalised(bytes memory name) private pure returns (bool) {
        if (!Names.isWellFormed(name)) return false;
        uint256 labelStart = 0;
        for (uint256 i = 0; i < name.length; ++i) {
            bytes1 character = name[i];
            if (character >= 0x80) return false;
            if (character == "_" && i != labelStart && name[i - 1] != "_") return false;
            if (character == "-" && i == labelStart + 3 && name[i - 1] == "-") return false;
            if (character == ".") labelStart = i + 1;
        }
        return true;
    }
}
