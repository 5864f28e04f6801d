// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {IRoles} from "./IRoles.sol";
import {ISharedErrors} from "./ISharedErrors.sol";
import {Profile, Restriction} from "./Types.sol";

/// @title The token behind every site
/// @notice The router is also an ERC-721 with metadata, ERC-4906 and ERC-7572, accepts ERC-2771 calls from one
/// forwarder, and takes batches through `multicall(bytes[])`. Use your own copies of those interfaces.
/// @dev Trust: the router cannot be upgraded and no role can move a token. A Moderator can freeze a token by blocking
/// its holder. The router calls site logic only to initialise a new site, and gives it no power but to announce that
/// its metadata changed. The renderer, which the Admin can swap, is only ever reached through a static call.
interface ISiteRouter is IRoles, ISharedErrors {
    /// @notice A site was created. The ERC-721 `Transfer` that follows names its holder.
    event SiteMinted(uint256 indexed tokenId, address indexed site, string label);

    /// @notice A Moderator blocked or unblocked an account.
    event AccountBlockedSet(address indexed account, bool blocked);

    /// @notice A Moderator blocked or unblocked a site.
    event SiteBlockedSet(uint256 indexed tokenId, bool blocked);

    /// @notice A Moderator stopped mints and writes.
    event Paused(address account);

    /// @notice A Moderator let mints and writes go on.
    event Unpaused(address account);

    /// @notice Metadata now comes from `renderer`.
    event RendererSet(address indexed renderer);

    /// @notice ERC-7572: `contractURI()` changed.
    event ContractURIUpdated();

    /// @notice A label is 1 to 63 of a-z, 0-9 and `-`, with no hyphen first or last and no `--` as characters 3 and 4.
    /// @custom:remedy Choose a label of that form.
    error InvalidLabel(string label);

    /// @notice The label belongs to another site. Burning a site does not free its label.
    /// @custom:remedy Choose another label.
    error LabelTaken(string label, uint256 tokenId);

    /// @notice The receiver is a site's contract, where the token would be stuck, or at the mercy of an upgrade.
    /// @custom:remedy Send the token to the new owner's account.
    error ReceiverIsSite(address site);

    /// @notice An admin tried to remove itself.
    /// @custom:remedy Grant the role to the next admin, and have that one revoke yours.
    error AdminCannotRemoveSelf(address account);

    /// @notice The renderer's address has no code.
    /// @custom:remedy Deploy the renderer first, and check the address.
    error InvalidRenderer(address renderer);

    /// @notice Only the token's own site may announce that its metadata changed.
    /// @custom:remedy Make the change through the site.
    error NotSite(address caller, uint256 tokenId);

    /// @notice The router is not paused.
    /// @custom:remedy Nothing is left to do.
    error ExpectedPause();

    /// @notice Creates a site and safely mints its token to `to`. Minters only.
    /// @param contenthash The first build, live at once, or empty for none.
    /// @param commit 0, 20 or 32 bytes. It must be empty if `contenthash` is.
    /// @return tokenId Ids count from 1.
    function mint(
        address to,
        string calldata label,
        Profile calldata profile,
        bytes calldata contenthash,
        bytes calldata commit
    ) external returns (uint256 tokenId);

    /// @notice Destroys the token, which counts as a transfer. The history stays readable and the label stays taken.
    /// The holder only.
    function burn(uint256 tokenId) external;

    /// @notice A blocked account cannot mint, send, receive, act as a token's operator, or write. Moderators only.
    function setAccountBlocked(address account, bool blocked) external;

    /// @notice A blocked site's subname resolves to nothing, its metadata shows none of its text, and it takes no
    /// writes. Its token still moves. Moderators only.
    function setSiteBlocked(uint256 tokenId, bool blocked) external;

    /// @notice Stops mints and writes to sites and mirrors. Transfers, reads and resolution go on. Moderators only.
    function pause() external;

    /// @notice Ends the pause. Moderators only.
    function unpause() external;

    /// @notice Replaces the contract that draws `tokenURI` and `contractURI`. Admins only.
    function setRenderer(address newRenderer) external;

    /// @notice Emits ERC-4906's `MetadataUpdate`, which must come from the token contract. The token's site only.
    function notifyMetadataUpdate(uint64 tokenId) external;

    /// @notice The token's site, also after a burn, or zero if it was never minted. A contract is a site only if
    /// `siteOf(site.tokenId())` names it.
    function siteOf(uint256 tokenId) external view returns (address);

    /// @notice The token that has this label, also after a burn, or 0.
    function tokenIdOf(string calldata label) external view returns (uint256);

    /// @notice How many tokens were ever minted. Their ids are 1 to this number.
    function totalMinted() external view returns (uint256);

    /// @notice How often the token has moved: 0 when minted, and one more for each transfer, to oneself too, or burn.
    function epochOf(uint256 tokenId) external view returns (uint256);

    /// @notice All that a contract needs to authorise a write to a site by `account`, in one call that never reverts.
    /// @return holder Zero if the token was burned or never minted.
    /// @return epoch As `epochOf`.
    /// @return restriction The first that applies of the pause, the site's block and the account's block.
    function accessOf(
        uint256 tokenId,
        address account
    ) external view returns (address holder, uint64 epoch, Restriction restriction);

    /// @notice The site that a label resolves to, and its holder. Both are zero for an unknown, burned or blocked site.
    function lookup(string calldata label) external view returns (address site, address holder);

    /// @notice Whether a Moderator has blocked the account.
    function isAccountBlocked(address account) external view returns (bool);

    /// @notice Whether a Moderator has blocked the site.
    function isSiteBlocked(uint256 tokenId) external view returns (bool);

    /// @notice Whether mints and writes are stopped.
    function paused() external view returns (bool);

    /// @notice The ENS name that sites go under, such as `sites.eth`. It never changes.
    function parentName() external view returns (string memory);

    /// @notice The contract that clones sites.
    function factory() external view returns (address);

    /// @notice The beacon that sites follow unless their owners opt out.
    function beacon() external view returns (address);

    /// @notice The contract that draws `tokenURI` and `contractURI`.
    function renderer() external view returns (address);

    /// @notice ERC-7572: the collection's metadata.
    function contractURI() external view returns (string memory);
}
