// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ISharedErrors} from "./ISharedErrors.sol";
import {Profile} from "./Types.sol";

/// @notice A site to be bought: the arguments of the router's `mint`.
struct Order {
    address to;
    string label;
    Profile profile;
    bytes contenthash;
    bytes commit;
}

/// @title Sells labels to anyone
/// @notice A buyer commits to an order, waits a minute, and reveals it with the fee, so that nobody can take a label
/// from the mempool. To find a router's minter, ask each member of its Minter role for this interface by ERC-165.
/// @dev Trust: the router's admin sets the fee and the reserved labels at once, and takes the fees. The timelock alone
/// replaces the logic. The minter has no power over a site once it is minted.
interface ISiteMinter is ISharedErrors {
    /// @notice A commitment was recorded, or one that had expired was renewed.
    event Committed(bytes32 indexed commitment);

    /// @notice A site was bought.
    event SiteSold(uint256 indexed tokenId, address indexed payer, uint256 fee);

    /// @notice The admin set the fee, in wei.
    event FeeSet(uint256 fee);

    /// @notice The admin reserved a label, or released it.
    event LabelReservedSet(string label, bool reserved);

    /// @notice The admin took the fees.
    event Withdrawn(address indexed to, uint256 amount);

    /// @notice No commitment to this order and salt was made in the last 24 hours.
    /// @custom:remedy Commit to exactly this order, wait a minute, and mint again.
    error NoCommitment(bytes32 commitment);

    /// @notice The commitment is less than a minute old.
    /// @custom:remedy Wait until `readyAt`.
    error CommitmentTooNew(uint256 readyAt);

    /// @notice The call carries less ether than the fee, which may have changed since the commitment.
    /// @custom:remedy Read `fee()`, and mint again if you accept it. The commitment still stands.
    error FeeNotPaid(uint256 paid, uint256 fee);

    /// @notice The operator keeps this label from sale.
    /// @custom:remedy Choose another label, or ask the operator.
    error LabelReserved(string label);

    /// @notice The label's subname has an owner or a resolver of its own in ENS, which could take the site's visitors.
    /// @custom:remedy Choose another label.
    error LabelShadowed(string label);

    /// @notice The recipient is not the caller, and has not signed this order with a deadline that still holds.
    /// @custom:remedy Mint from the recipient's account, or have it sign the order.
    error RecipientNotConsenting(address to);

    /// @notice The account did not take the ether that was sent to it.
    /// @custom:remedy Pay exactly the fee, or withdraw to an account that takes ether.
    error EtherRefused(address to);

    /// @notice Only the timelock may replace the minter's logic.
    /// @custom:remedy Schedule the upgrade on the timelock.
    error NotTimelock(address caller);

    /// @notice Records a commitment from `commitmentOf`, which can be revealed from one minute until 24 hours later.
    /// It does nothing if that commitment still stands, so nobody can fail or delay a buyer by copying it. Anyone.
    function commit(bytes32 commitment) external;

    /// @notice Reveals an order and mints it, for the fee as it is now. Ether above the fee goes back to the caller.
    /// Anyone who is not blocked.
    /// @param deadline The last second at which `signature` holds. Both are ignored if the caller is the recipient.
    /// @param signature The recipient's, over `consentDigest`. A contract's is checked by ERC-1271.
    function mint(
        Order calldata order,
        bytes32 salt,
        uint256 deadline,
        bytes calldata signature
    ) external payable returns (uint256 tokenId);

    /// @notice Sets the price of a site, in wei. The router's admin.
    function setFee(uint256 newFee) external;

    /// @notice Keeps labels from sale, or releases them. The router's other Minters can still mint them. The router's
    /// admin.
    function setReserved(string[] calldata labels, bool reserved) external;

    /// @notice Sends all of the minter's ether to `to`. The router's admin.
    function withdraw(address to) external;

    /// @notice The router that it mints on.
    function router() external view returns (address);

    /// @notice The price of a site, in wei.
    function fee() external view returns (uint256);

    /// @notice Whether the operator keeps this label from sale.
    function isReserved(string calldata label) external view returns (bool);

    /// @notice Reverts if the label is reserved or shadowed. The router's own checks, such as whether the label is
    /// taken, come on top.
    function requireForSale(string calldata label) external view;

    /// @notice When a commitment can first be revealed. 0 if it was never made, has been used or has expired.
    function readyAt(bytes32 commitment) external view returns (uint256);

    /// @notice `keccak256(abi.encode(order, salt))`. Compute it yourself: a node that is asked learns the label.
    /// @param salt Random, and secret until the reveal.
    function commitmentOf(Order calldata order, bytes32 salt) external pure returns (bytes32);

    /// @notice The EIP-712 digest, in the domain `SiteMinter`, version `1`, of `Consent(address to,string label,
    /// Profile profile,bytes contenthash,bytes commit,uint256 deadline)`. It needs no nonce: a label is minted once.
    function consentDigest(Order calldata order, uint256 deadline) external view returns (bytes32);
}
