// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC721Metadata} from "@openzeppelin/contracts/token/ERC721/extensions/IERC721Metadata.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {ISite} from "../interfaces/ISite.sol";
import {ISiteRenderer} from "../interfaces/ISiteRenderer.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {Build, Profile} from "../interfaces/Types.sol";
import {Card, Cards} from "./Card.sol";
import {ContenthashText} from "./ContenthashText.sol";
import {Escape} from "./Escape.sol";
import {Json} from "./Json.sol";
import {NameCheck} from "./NameCheck.sol";

/// @title Decides what the token's and the collection's metadata say
contract SiteRenderer is ISiteRenderer, NameCheck {
    /// @dev All that a token shows of its site.
    struct Facts {
        string label;
        string ensName;
        Profile profile;
        // The live build, or 0 and empty fields.
        uint256 version;
        Build build;
        string commit;
    }

    // Hues run from teal through violet to red. The other half of the circle is muddy when it is dark.
    uint256 private constant FIRST_HUE = 175;
    uint256 private constant HUES = 180;
    // Near their golden section, so that neighbouring tokens differ most.
    uint256 private constant HUE_STEP = 67;
    uint256 private constant COLLECTION_HUE = 220;
    uint256 private constant SHORT_COMMIT = 7;

    constructor(address registry, address resolver) NameCheck(registry, resolver) {}

    /// @inheritdoc ISiteRenderer
    function tokenURI(address router, uint256 tokenId) external view returns (string memory) {
        string memory owner = LibString.toHexStringChecksummed(IERC721Metadata(router).ownerOf(tokenId));
        Card memory card;
        card.hue = FIRST_HUE + mulmod(tokenId, HUE_STEP, HUES);
        card.serial = string.concat("Sitemint #", LibString.toString(tokenId));

        if (ISiteRouter(router).isSiteBlocked(tokenId)) {
            (card.initial, card.title, card.status) = ("!", "Blocked site", "Blocked by a moderator");
            return Json.token(card.serial, "A moderator has blocked this site.", owner, "", Cards.toDataURI(card), "");
        }

        Facts memory facts = _read(ISiteRouter(router), tokenId);
        Profile memory profile = facts.profile;
        string memory image = _image(card, facts);
        return Json.token(profile.name, profile.description, owner, profile.externalURL, image, _attributes(facts));
    }

    /// @inheritdoc ISiteRenderer
    function contractURI(address router) external view returns (string memory) {
        Card memory card;
        (card.hue, card.initial, card.status) = (COLLECTION_HUE, "S", "Websites on Ethereum");
        card.title = IERC721Metadata(router).name();
        card.ensName = ISiteRouter(router).parentName();
        string memory description = string.concat(
            "Websites on Ethereum. Each token is a site with a history of builds, and a name under ",
            card.ensName,
            " that resolves to the live one."
        );
        return Json.collection(card.title, description, IERC721Metadata(router).symbol(), Cards.toDataURI(card));
    }

    function _read(ISiteRouter router, uint256 tokenId) private view returns (Facts memory facts) {
        ISite site = ISite(router.siteOf(tokenId));
        facts.label = site.label();
        facts.profile = site.profile();
        if (bytes(facts.profile.name).length == 0) facts.profile.name = facts.label;
        facts.version = site.liveVersion();
        facts.build = site.getBuild(facts.version);
        if (facts.version == 0) facts.build.repository = facts.profile.repository;
        facts.commit = LibString.toHexStringNoPrefix(facts.build.commit);

        facts.ensName = site.linkedName();
        if (!_serves(bytes(facts.ensName), site.linkedResolver(), facts.build.contenthash)) {
            facts.ensName = string.concat(facts.label, ".", router.parentName());
        }
    }

    /// @return Escaped for JSON.
    function _image(Card memory card, Facts memory facts) private pure returns (string memory) {
        string memory image = facts.profile.image;
        // An SVG that is shown as an image can load nothing from outside.
        if (_startsWith(image, "https:") || _startsWith(image, "ipfs:")) return Escape.json(image);

        if (_startsWith(image, "data:image/")) card.logo = image;
        card.initial = _initial(facts);
        (card.title, card.ensName, card.verified) = (facts.profile.name, facts.ensName, facts.build.verified);
        card.status = facts.version == 0 ? "No live build" : string.concat("v", LibString.toString(facts.version));
        card.detail = LibString.slice(facts.commit, 0, SHORT_COMMIT);
        return Cards.toDataURI(card);
    }

    /// @dev Only a letter or digit of ASCII is sure to fit its tile, and a label always starts with one.
    function _initial(Facts memory facts) private pure returns (string memory) {
        string memory first = LibString.slice(facts.profile.name, 0, 1);
        bool fits = LibString.is7BitASCII(first, LibString.ALPHANUMERIC_7_BIT_ASCII);
        return LibString.upper(fits ? first : LibString.slice(facts.label, 0, 1));
    }

    function _attributes(Facts memory facts) private pure returns (string memory list) {
        list = Json.attribute("ENS", Json.quote(facts.ensName));
        list = _with(list, "Commit Hash", Json.quote(facts.commit));
        list = _with(list, "Repository", Json.quote(facts.build.repository));
        list = _with(list, "Version", LibString.toString(facts.version));
        list = _with(list, "Content Hash", Json.quote(ContenthashText.toText(facts.build.contenthash)));
        return _with(list, "Verified", facts.build.verified ? "true" : "false");
    }

    function _with(string memory list, string memory name, string memory value) private pure returns (string memory) {
        return string.concat(list, ",", Json.attribute(name, value));
    }

    /// @dev A URI's scheme may be in any case.
    function _startsWith(string memory uri, string memory scheme) private pure returns (bool) {
        return LibString.eq(LibString.lower(LibString.slice(uri, 0, bytes(scheme).length)), scheme);
    }
}
