// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {Profile} from "../interfaces/Types.sol";
import {Limits} from "./Limits.sol";

/// @title A site's label and profile, kept as a contract's code, where a byte costs a third of one in storage
/// @dev A blob is never changed. This is its stored format, which every later `Site` must be able to read:
///
///     byte  0       the form: 0 if the image follows, 1 if an earlier blob ends with it
///     bytes 1-12    six big-endian uint16: the lengths of every `Field` before the image
///     then          those fields, in order
///     then          the image, or the 20-byte address of the blob that ends with it
library ProfileBlob {
    enum Field {
        // A `MintedBuild`, in a site's first blob alone, or empty.
        MintedBuild,
        Label,
        Name,
        Description,
        ExternalURL,
        Repository,
        Image
    }

    uint256 private constant HEADER = 13;
    bytes1 private constant IMAGE_FOLLOWS = 0x00;
    bytes1 private constant IMAGE_ELSEWHERE = 0x01;

    /// @param imageBlob A blob that ends with this same image, or zero to store the image.
    function write(
        bytes memory mintedBuild,
        bytes memory label,
        Profile memory profile,
        address imageBlob
    ) internal returns (address) {
        Limits.check("name", bytes(profile.name).length, Limits.NAME);
        Limits.check("description", bytes(profile.description).length, Limits.DESCRIPTION);
        Limits.check("externalURL", bytes(profile.externalURL).length, Limits.URL);
        Limits.check("repository", bytes(profile.repository).length, Limits.URL);
        Limits.check("image", bytes(profile.image).length, Limits.IMAGE);

        bytes memory start = abi.encodePacked(
            imageBlob == address(0) ? IMAGE_FOLLOWS : IMAGE_ELSEWHERE,
            uint16(mintedBuild.length),
            uint16(label.length),
            uint16(bytes(profile.name).length),
            uint16(bytes(profile.description).length),
            uint16(bytes(profile.externalURL).length),
            uint16(bytes(profile.repository).length),
            mintedBuild,
            label
        );
        bytes memory end = imageBlob == address(0) ? bytes(profile.image) : abi.encodePacked(imageBlob);
        return
            SSTORE2.write(
                abi.encodePacked(start, profile.name, profile.description, profile.externalURL, profile.repository, end)
            );
    }

    function readProfile(address blob) internal view returns (Profile memory) {
        return
            Profile({
                name: read(blob, Field.Name),
                description: read(blob, Field.Description),
                externalURL: read(blob, Field.ExternalURL),
                image: read(blobWithImage(blob), Field.Image),
                repository: read(blob, Field.Repository)
            });
    }

    /// @dev One field. For the image, `blob` must be one that ends with it: see `blobWithImage`.
    function read(address blob, Field field) internal view returns (string memory) {
        bytes32 lengths = _header(blob) << 8;
        uint256 start = HEADER;
        for (uint256 i = 0; i < uint256(field); ++i) {
            start += uint16(bytes2(lengths));
            lengths <<= 16;
        }
        if (field == Field.Image) return string(SSTORE2.read(blob, start));
        return string(SSTORE2.read(blob, start, start + uint16(bytes2(lengths))));
    }

    /// @dev The blob that ends with this blob's image: itself, or the one that it refers to.
    function blobWithImage(address blob) internal view returns (address) {
        return _header(blob)[0] == IMAGE_FOLLOWS ? blob : address(bytes20(bytes(read(blob, Field.Image))));
    }

    function _header(address blob) private view returns (bytes32) {
        return LibBytes.load(SSTORE2.read(blob, 0, HEADER), 0);
    }
}
