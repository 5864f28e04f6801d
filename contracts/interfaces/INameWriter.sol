// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title The account that writes a site's content hash to its owner's ENS name
/// @notice ENS grants are wide and outlive a sale, so a name's owner grants this and not the upgradeable site. There
/// is one clone for each site and epoch. The deployed `NameWriter` is their logic and their factory.
/// @dev Trust: a writer cannot be upgraded, and asks only the router whom to obey. Whatever its site's logic does,
/// the only calls that it makes to a resolver are `supportsInterface` and one of the two `setContenthash` functions.
interface INameWriter {
    /// @notice Only the writer's own site may use it.
    /// @custom:remedy Call `linkName` or `syncName` on the site.
    error NotWritersSite(address caller);

    /// @notice The token has moved since this writer was made.
    /// @custom:remedy Grant the site's current `nameWriter()`, and link again.
    error WriterExpired(uint256 epoch, uint256 currentEpoch);

    /// @notice The call has too little gas left to give the linked name's resolver its full share.
    /// @custom:remedy Use the gas limit that `eth_estimateGas` gives. Unused gas is not charged.
    error InsufficientGas(uint256 available, uint256 needed);

    /// @notice Creates the writer for a site and epoch, unless it exists. Anyone, as it gives the caller no power.
    function createWriter(address router, uint64 tokenId, uint64 epoch) external returns (address writer);

    /// @notice Sets `name`'s content hash at `resolver`, through whichever ENS setter that has.
    /// @param gasLimit The resolver gets exactly this much gas, or the call reverts. With 0 it gets all that is left.
    /// @return accepted False if the resolver reverted, ran out of gas or has no code.
    /// @return reason At most 256 bytes of what it reverted with.
    function write(
        address resolver,
        string calldata name,
        bytes calldata contenthash,
        uint256 gasLimit
    ) external returns (bool accepted, bytes memory reason);

    /// @notice Where the writer for a site and epoch is, or will be.
    function writerAddress(address router, uint64 tokenId, uint64 epoch) external view returns (address);
}
