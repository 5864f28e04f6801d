// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Stands in for ENSv2's permissioned resolver, whose setters take a name in DNS wire format
/// @dev A root role reaches every name on the resolver. It has no setter that takes a node.
contract PermissionedResolver {
    uint256 private constant ROLE_SET_ADDR = 1 << 0;
    uint256 private constant ROLE_SET_CONTENTHASH = 1 << 8;
    // The role that may grant a role is the same bit in the upper half.
    uint256 private constant ADMIN_SHIFT = 128;
    bytes4 private constant PERMISSIONED_RESOLVER_ID = 0xc5d7badd;

    mapping(bytes32 node => bytes) public contenthash;
    mapping(bytes32 node => address) public addr;
    mapping(address account => uint256) private _roles;

    error MissingRoles(uint256 roles, address account);

    modifier onlyRoles(uint256 roles) {
        if (!hasRootRoles(roles, msg.sender)) revert MissingRoles(roles, msg.sender);
        _;
    }

    constructor(address admin) {
        _roles[admin] = type(uint256).max;
    }

    function grantRootRoles(uint256 roles, address account) external onlyRoles(roles << ADMIN_SHIFT) returns (bool) {
        _roles[account] |= roles;
        return true;
    }

    function revokeRootRoles(uint256 roles, address account) external onlyRoles(roles << ADMIN_SHIFT) returns (bool) {
        _roles[account] &= ~roles;
        return true;
    }

    function setContenthash(bytes calldata name, bytes calldata value) external onlyRoles(ROLE_SET_CONTENTHASH) {
        contenthash[_namehash(name)] = value;
    }

    function setAddr(bytes calldata name, address value) external onlyRoles(ROLE_SET_ADDR) {
        addr[_namehash(name)] = value;
    }

    /// @dev ENSIP-10. The name decides, whatever node the getter's calldata holds.
    function resolve(bytes calldata name, bytes calldata data) external view returns (bytes memory) {
        return Address.functionStaticCall(address(this), bytes.concat(data[:4], _namehash(name), data[36:]));
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return
            id == PERMISSIONED_RESOLVER_ID ||
            id == this.supportsInterface.selector ||
            id == this.resolve.selector ||
            id == this.contenthash.selector ||
            id == this.addr.selector;
    }

    function hasRootRoles(uint256 roles, address account) public view returns (bool) {
        return _roles[account] & roles == roles;
    }

    function _namehash(bytes calldata name) private pure returns (bytes32) {
        uint256 end = uint256(uint8(name[0])) + 1;
        return end == 1 ? bytes32(0) : keccak256(abi.encode(_namehash(name[end:]), keccak256(name[1:end])));
    }
}
