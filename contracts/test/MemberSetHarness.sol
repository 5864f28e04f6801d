// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {MemberSet} from "../libraries/MemberSet.sol";

/// @title Exposes `MemberSet` to tests
contract MemberSetHarness {
    using MemberSet for MemberSet.Set;

    struct Step {
        bool changed;
        address[] values;
        bool[] contains;
    }

    MemberSet.Set private _set;

    /// @dev Adds or removes each of `members` in turn, and reports the set and each of `probes` after every step.
    function replay(
        bool[] calldata adds,
        address[] calldata members,
        address[] calldata probes
    ) external returns (Step[] memory steps) {
        steps = new Step[](members.length);
        for (uint256 i = 0; i < members.length; ++i) {
            bool changed = adds[i] ? _set.add(members[i]) : _set.remove(members[i]);
            steps[i] = Step(changed, _set.values(), new bool[](probes.length));
            for (uint256 j = 0; j < probes.length; ++j) steps[i].contains[j] = _set.contains(probes[j]);
        }
    }
}
