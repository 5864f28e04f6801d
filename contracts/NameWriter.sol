// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {INameSetter} from "./ens/INameSetter.sol";
import {INodeSetter} from "./ens/INodeSetter.sol";
import {INameWriter} from "./interfaces/INameWriter.sol";
import {ISiteRouter} from "./interfaces/ISiteRouter.sol";
import {Names} from "./libraries/Names.sol";

/// @title Passes one site's content hash to a resolver, until the site's token moves
contract NameWriter is INameWriter {
    // What an ENSv2 resolver reports through ERC-165 when it has the setter that takes a name.
    bytes4 private constant NAME_SETTER_ID = 0xc5d7badd;
    uint16 private constant MAX_REASON = 256;
    // Spent between the check of the gas and the write: ERC-165's 30,000, and room for opcodes to be repriced.
    uint256 private constant CALL_OVERHEAD = 55_000;
    bytes32 private constant SALT = 0;

    // Clones run this code too, so it cannot take `address(this)` for the logic and factory.
    address private immutable _template = address(this);

    /// @inheritdoc INameWriter
    function createWriter(address router, uint64 tokenId, uint64 epoch) external returns (address writer) {
        if (address(this) != _template) return INameWriter(_template).createWriter(router, tokenId, epoch);
        (, writer) = LibClone.createDeterministicClone(_template, abi.encodePacked(router, tokenId, epoch), SALT);
    }

    /// @inheritdoc INameWriter
    function write(
        address resolver,
        string calldata name,
        bytes calldata contenthash,
        uint256 gasLimit
    ) external returns (bool accepted, bytes memory reason) {
        _requireOwnSite();
        bytes memory byName = abi.encodeCall(INameSetter.setContenthash, (Names.dnsEncode(bytes(name)), contenthash));
        bytes memory byNode = abi.encodeCall(INodeSetter.setContenthash, (Names.namehash(bytes(name)), contenthash));

        // Checked before anything that depends on the resolver. No choice of gas limit can then starve it, and an
        // estimate holds whatever the resolver does later. A call keeps back a 64th (EIP-150).
        uint256 needed = gasLimit + gasLimit / 63 + CALL_OVERHEAD;
        if (gasleft() < needed) revert InsufficientGas(gasleft(), needed);

        // A call to an address with no code would succeed.
        if (resolver.code.length == 0) return (false, "");
        bytes memory call = ERC165Checker.supportsERC165InterfaceUnchecked(resolver, NAME_SETTER_ID) ? byName : byNode;
        (accepted, , reason) = LibCall.tryCall(resolver, 0, gasLimit == 0 ? gasleft() : gasLimit, MAX_REASON, call);
        if (accepted) delete reason;
    }

    /// @inheritdoc INameWriter
    function writerAddress(address router, uint64 tokenId, uint64 epoch) external view returns (address) {
        return
            LibClone.predictDeterministicAddress(_template, abi.encodePacked(router, tokenId, epoch), SALT, _template);
    }

    function _requireOwnSite() private view {
        if (address(this) == _template) revert NotWritersSite(msg.sender);
        bytes memory args = LibClone.argsOnClone(address(this));
        ISiteRouter router = ISiteRouter(address(bytes20(args)));
        uint256 tokenId = uint64(bytes8(LibBytes.load(args, 20)));
        uint256 epoch = uint64(bytes8(LibBytes.load(args, 28)));

        if (msg.sender != router.siteOf(tokenId)) revert NotWritersSite(msg.sender);
        uint256 currentEpoch = router.epochOf(tokenId);
        if (epoch != currentEpoch) revert WriterExpired(epoch, currentEpoch);
    }
}
