// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {EIP712Upgradeable} from "@openzeppelin/contracts-upgradeable/utils/cryptography/EIP712Upgradeable.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {ISiteMinter, Order} from "../interfaces/ISiteMinter.sol";
import {Profile} from "../interfaces/Types.sol";

/// @title A recipient's signed consent to an order
/// @dev Without it, anyone could hand a victim a live site, whose subname would resolve to the victim's address.
abstract contract Consents is ISiteMinter, EIP712Upgradeable {
    string private constant PROFILE_TYPE =
        "Profile(string name,string description,string externalURL,string image,string repository)";
    string private constant CONSENT_TYPE =
        "Consent(address to,string label,Profile profile,bytes contenthash,bytes commit,uint256 deadline)";

    /// @inheritdoc ISiteMinter
    function consentDigest(Order calldata order, uint256 deadline) public view returns (bytes32) {
        bytes memory fields = abi.encode(
            keccak256(abi.encodePacked(CONSENT_TYPE, PROFILE_TYPE)),
            order.to,
            keccak256(bytes(order.label)),
            _hashOf(order.profile),
            keccak256(order.contenthash),
            keccak256(order.commit),
            deadline
        );
        return _hashTypedDataV4(keccak256(fields));
    }

    function _requireConsent(Order calldata order, uint256 deadline, bytes calldata signature) internal view {
        if (block.timestamp > deadline) revert RecipientNotConsenting(order.to);
        bytes32 digest = consentDigest(order, deadline);
        if (!SignatureChecker.isValidSignatureNow(order.to, digest, signature)) revert RecipientNotConsenting(order.to);
    }

    function _hashOf(Profile calldata profile) private pure returns (bytes32) {
        bytes memory fields = abi.encode(
            keccak256(bytes(PROFILE_TYPE)),
            keccak256(bytes(profile.name)),
            keccak256(bytes(profile.description)),
            keccak256(bytes(profile.externalURL)),
            keccak256(bytes(profile.image)),
            keccak256(bytes(profile.repository))
        );
        return keccak256(fields);
    }
}
