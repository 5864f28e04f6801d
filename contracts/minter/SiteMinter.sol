// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {UUPSUpgradeable} from "@openzeppelin/contracts-upgradeable/proxy/utils/UUPSUpgradeable.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {ISiteMinter, Order} from "../interfaces/ISiteMinter.sol";
import {ISiteRouter} from "../interfaces/ISiteRouter.sol";
import {CollectionRole} from "../interfaces/Types.sol";
import {Names} from "../libraries/Names.sol";
import {Consents} from "./Consents.sol";
import {Shadows} from "./Shadows.sol";

/// @title The logic behind the minter's proxy
/// @dev It takes no forwarded calls, so the payer is always `msg.sender`. It owes nobody anything between calls: all of
/// its balance is fees. So a call that re-enters can spend only its own ether, and no guard is needed.
contract SiteMinter is ISiteMinter, IERC165, Consents, Shadows, UUPSUpgradeable {
    /// @custom:storage-location erc7201:sitemint.minter
    struct MinterStorage {
        uint256 fee;
        mapping(string label => bool) reserved;
        mapping(bytes32 commitment => uint256) committedAt;
    }

    bytes32 private constant MINTER_SLOT = bytes32(erc7201("sitemint.minter"));
    // Five blocks: to take a label that it has seen revealed, a builder must keep the reveal out of all of them.
    uint256 private constant WAIT = 1 minutes;
    // Commitments to likely labels, made in advance, must be paid for again each day.
    uint256 private constant LIFETIME = 24 hours;

    /// @inheritdoc ISiteMinter
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    address public immutable router;

    /// @notice The one account that may replace this logic.
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    address public immutable timelock;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(
        address siteRouter,
        address upgrader,
        address registry,
        address universalResolver
    ) Shadows(registry, universalResolver) {
        (router, timelock) = (siteRouter, upgrader);
        _disableInitializers();
    }

    /// @notice The proxy's constructor calls this, so the labels are reserved before anything can be sold.
    function initialize(uint256 firstFee, string[] calldata reservedLabels) external initializer {
        __EIP712_init("SiteMinter", "1");
        _setFee(firstFee);
        _setReserved(reservedLabels, true);
    }

    /// @inheritdoc ISiteMinter
    function commit(bytes32 commitment) external {
        if (readyAt(commitment) != 0) return;
        _minterStorage().committedAt[commitment] = block.timestamp;
        emit Committed(commitment);
    }

    /// @inheritdoc ISiteMinter
    function mint(
        Order calldata order,
        bytes32 salt,
        uint256 deadline,
        bytes calldata signature
    ) external payable returns (uint256 tokenId) {
        // The router sees only this contract, and the recipient.
        if (ISiteRouter(router).isAccountBlocked(msg.sender)) revert AccountBlocked(msg.sender);
        if (order.to != msg.sender) _requireConsent(order, deadline, signature);
        requireForSale(order.label);
        uint256 price = fee();
        if (msg.value < price) revert FeeNotPaid(msg.value, price);
        _useCommitment(commitmentOf(order, salt));

        tokenId = ISiteRouter(router).mint(order.to, order.label, order.profile, order.contenthash, order.commit);
        emit SiteSold(tokenId, msg.sender, price);
        if (msg.value > price) _pay(msg.sender, msg.value - price);
    }

    /// @inheritdoc ISiteMinter
    function setFee(uint256 newFee) external {
        _requireAdmin();
        _setFee(newFee);
    }

    /// @inheritdoc ISiteMinter
    function setReserved(string[] calldata labels, bool reserved) external {
        _requireAdmin();
        _setReserved(labels, reserved);
    }

    /// @inheritdoc ISiteMinter
    function withdraw(address to) external {
        _requireAdmin();
        if (to == address(0)) revert EtherRefused(to);
        uint256 amount = address(this).balance;
        emit Withdrawn(to, amount);
        _pay(to, amount);
    }

    /// @inheritdoc IERC165
    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == type(ISiteMinter).interfaceId || interfaceId == type(IERC165).interfaceId;
    }

    /// @inheritdoc ISiteMinter
    function fee() public view returns (uint256) {
        return _minterStorage().fee;
    }

    /// @inheritdoc ISiteMinter
    function isReserved(string calldata label) public view returns (bool) {
        return _minterStorage().reserved[label];
    }

    /// @inheritdoc ISiteMinter
    function requireForSale(string calldata label) public view {
        if (!Names.isSiteLabel(bytes(label))) revert ISiteRouter.InvalidLabel(label);
        if (isReserved(label)) revert LabelReserved(label);
        if (_isShadowed(abi.encodePacked(label, ".", ISiteRouter(router).parentName()))) revert LabelShadowed(label);
    }

    /// @inheritdoc ISiteMinter
    function readyAt(bytes32 commitment) public view returns (uint256) {
        // One that was never made reads as made in 1970, and so as expired.
        uint256 time = _minterStorage().committedAt[commitment];
        return block.timestamp > time + LIFETIME ? 0 : time + WAIT;
    }

    /// @inheritdoc ISiteMinter
    function commitmentOf(Order calldata order, bytes32 salt) public pure returns (bytes32) {
        return keccak256(abi.encode(order, salt));
    }

    function _authorizeUpgrade(address) internal view override {
        if (msg.sender != timelock) revert NotTimelock(msg.sender);
    }

    /// @dev Before the router's safe mint calls the recipient.
    function _useCommitment(bytes32 commitment) private {
        uint256 time = readyAt(commitment);
        if (time == 0) revert NoCommitment(commitment);
        if (block.timestamp < time) revert CommitmentTooNew(time);
        delete _minterStorage().committedAt[commitment];
    }

    function _setFee(uint256 newFee) private {
        _minterStorage().fee = newFee;
        emit FeeSet(newFee);
    }

    function _setReserved(string[] calldata labels, bool reserved) private {
        for (uint256 i = 0; i < labels.length; ++i) {
            // Reserving "Admin" would leave "admin" on sale.
            if (!Names.isSiteLabel(bytes(labels[i]))) revert ISiteRouter.InvalidLabel(labels[i]);
            _minterStorage().reserved[labels[i]] = reserved;
            emit LabelReservedSet(labels[i], reserved);
        }
    }

    function _pay(address to, uint256 amount) private {
        // solhint-disable-next-line avoid-low-level-calls
        (bool taken, ) = to.call{value: amount}("");
        if (!taken) revert EtherRefused(to);
    }

    /// @dev The router's own role, so that handing the collection over hands the minter over too.
    function _requireAdmin() private view {
        uint8 role = uint8(CollectionRole.Admin);
        if (!ISiteRouter(router).hasRole(role, msg.sender)) revert MissingCollectionRole(msg.sender, role);
    }

    function _minterStorage() private pure returns (MinterStorage storage $) {
        bytes32 slot = MINTER_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
