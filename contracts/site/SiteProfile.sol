// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {LibRLP} from "solady/src/utils/LibRLP.sol";
import {ISite} from "../interfaces/ISite.sol";
import {Profile, SiteRole} from "../interfaces/Types.sol";
import {ProfileBlob} from "../libraries/ProfileBlob.sol";
import {SiteBase} from "./SiteBase.sol";

/// @title A site's label and profile, and the repository that each build was published under
abstract contract SiteProfile is SiteBase {
    using ProfileBlob for address;

    /// @custom:storage-location erc7201:sitemint.site.profile
    struct ProfileStorage {
        // One entry for each former repository, in rising order: the last version that was published under it,
        // above the 160 bits of a blob that holds it. Later builds have the current repository, so a build stores
        // nothing about its own.
        uint256[] formerRepositories;
    }

    bytes32 private constant PROFILE_SLOT = bytes32(erc7201("sitemint.site.profile"));

    /// @inheritdoc ISite
    function setProfile(Profile calldata newProfile) external {
        Caller memory caller = _caller();
        _requireOwnerOr(caller, SiteRole.Controller);
        _requireUnrestricted(caller);

        address blob = _head().profileBlob;
        if (!_equals(blob, ProfileBlob.Field.Repository, newProfile.repository)) _retireRepository(blob);

        address imageBlob = blob.blobWithImage();
        // Referring to an image takes 20 bytes, so a shorter one is cheaper to store again.
        bool keepsImage =
            bytes(newProfile.image).length > 20 && _equals(imageBlob, ProfileBlob.Field.Image, newProfile.image);
        _storeProfile("", blob.read(ProfileBlob.Field.Label), newProfile, keepsImage ? imageBlob : address(0));
        caller.router.notifyMetadataUpdate(caller.tokenId);
    }

    /// @inheritdoc ISite
    function label() external view returns (string memory) {
        return _head().profileBlob.read(ProfileBlob.Field.Label);
    }

    /// @inheritdoc ISite
    function profile() external view returns (Profile memory) {
        return _head().profileBlob.readProfile();
    }

    function _storeProfile(
        bytes memory mintedBuild,
        string memory siteLabel,
        Profile memory newProfile,
        address imageBlob
    ) internal {
        _head().profileBlob = ProfileBlob.write(mintedBuild, bytes(siteLabel), newProfile, imageBlob);
        emit ProfileSet(newProfile);
    }

    /// @dev The mint's blob is the first contract that a site creates, so its address needs no slot.
    function _mintedBuild() internal view returns (bytes memory) {
        return bytes(LibRLP.computeAddress(address(this), 1).read(ProfileBlob.Field.MintedBuild));
    }

    function _repositoryOf(uint32 version) internal view returns (string memory) {
        uint256[] storage former = _profileStorage().formerRepositories;
        uint256 index = Arrays.lowerBound(former, uint256(version) << 160);
        address blob = index < former.length ? address(uint160(former[index])) : _head().profileBlob;
        return blob.read(ProfileBlob.Field.Repository);
    }

    function _retireRepository(address blob) private {
        uint256[] storage former = _profileStorage().formerRepositories;
        uint256 lastCovered = former.length == 0 ? 0 : former[former.length - 1] >> 160;
        uint256 newest = _head().buildCount;
        // With no build under this repository there is nothing to keep.
        if (newest > lastCovered) former.push((newest << 160) | uint160(blob));
    }

    function _equals(address blob, ProfileBlob.Field field, string calldata value) private view returns (bool) {
        return keccak256(bytes(blob.read(field))) == keccak256(bytes(value));
    }

    function _profileStorage() private pure returns (ProfileStorage storage $) {
        bytes32 slot = PROFILE_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
