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
///     bytes 1-12    six big-endian uint16: the lengths of label, name, description, URL, repository and image
///     then          the first five of those fields
///     then          the image, or the 20-byte address of the blob that ends with it
library ProfileBlob {
    enum Field {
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
    function write(bytes memory label, Profile memory profile, address imageBlob) internal returns (address) {
        bytes memory name = bytes(profile.name);
        bytes memory description = bytes(profile.description);
        bytes memory url = bytes(profile.externalURL);
        bytes memory repository = bytes(profile.repository);
        bytes memory image = bytes(profile.image);
        Limits.check("name", name.length, Limits.NAME);
        Limits.check("description", description.length, Limits.DESCRIPTION);
        Limits.check("externalURL", url.length, Limits.URL);
        Limits.check("repository", repository.length, Limits.URL);
        Limits.check("image", image.length, Limits.IMAGE);

        bytes memory header = abi.encodePacked(
            imageBlob == address(0) ? IMAGE_FOLLOWS : IMAGE_ELSEWHERE,
            uint16(label.length),
            uint16(name.length),
            uint16(description.length),
            uint16(url.length),
            uint16(repository.length),
            uint16(image.length)
        );
        bytes memory ending = imageBlob == address(0) ? image : abi.encodePacked(imageBlob);
        return SSTORE2.write(bytes.concat(header, label, name, description, url, repository, ending));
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
        (uint256 start, uint256 length) = _locate(_header(blob), field);
        return string(SSTORE2.read(blob, start, start + length));
    }

    /// @dev The blob that ends with this blob's image: itself, or the one that it refers to.
    function blobWithImage(address blob) internal view returns (address) {
        bytes32 header = _header(blob);
        if (header[0] == IMAGE_FOLLOWS) return blob;
        (uint256 start, ) = _locate(header, Field.Image);
        return address(bytes20(SSTORE2.read(blob, start)));
    }

    function _header(address blob) private view returns (bytes32) {
        return LibBytes.load(SSTORE2.read(blob, 0, HEADER), 0);
    }

    function _locate(bytes32 header, Field field) private pure returns (uint256 start, uint256 length) {
        start = HEADER;
        bytes32 lengths = header << 8;
        for (uint256 i = 0; i < uint256(field); ++i) {
            start += uint16(bytes2(lengths));
            lengths <<= 16;
        }
        length = uint16(bytes2(lengths));
    }
}
