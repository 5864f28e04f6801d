// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title A set of non-zero addresses that can be listed
/// @dev Most roles have one member. The first shares a slot with the size, so it costs one new slot where
/// OpenZeppelin's `EnumerableSet` costs three, and each later one costs two. No operation but `values` loops.
library MemberSet {
    struct Set {
        address first;
        uint96 size;
        // Members from index 1 on, and the way back from each to its index.
        mapping(uint256 index => address) later;
        mapping(address member => uint256) indexOf;
    }

    /// @return Whether the set changed.
    function add(Set storage set, address member) internal returns (bool) {
        if (contains(set, member)) return false;
        _place(set, member, set.size++);
        return true;
    }

    /// @return Whether the set changed.
    function remove(Set storage set, address member) internal returns (bool) {
        if (!contains(set, member)) return false;
        uint256 gap = set.indexOf[member];
        uint256 lastIndex = --set.size;
        address last = _at(set, lastIndex);

        delete set.indexOf[member];
        delete set.indexOf[last];
        if (lastIndex == 0) delete set.first;
        else delete set.later[lastIndex];
        if (gap != lastIndex) _place(set, last, gap);
        return true;
    }

    function contains(Set storage set, address account) internal view returns (bool) {
        (address first, uint256 size) = (set.first, set.size);
        return account == first ? size != 0 : size > 1 && set.indexOf[account] != 0;
    }

    function values(Set storage set) internal view returns (address[] memory members) {
        members = new address[](set.size);
        for (uint256 i = 0; i < members.length; ++i) members[i] = _at(set, i);
    }

    function _place(Set storage set, address member, uint256 index) private {
        if (index == 0) {
            set.first = member;
        } else {
            set.later[index] = member;
            set.indexOf[member] = index;
        }
    }

    function _at(Set storage set, uint256 index) private view returns (address) {
        return index == 0 ? set.first : set.later[index];
    }
}
