// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @notice What a site says about itself. The chain checks lengths only: a field may hold any bytes.
struct Profile {
    string name;
    string description;
    string externalURL;
    string image;
    string repository;
}

/// @notice One entry of a site's history. Only `status` and `verified` ever change.
struct Build {
    bytes contenthash;
    bytes commit;
    string repository;
    uint64 publishedAt;
    BuildStatus status;
    bool verified;
}

/// @notice `None` is a version that does not exist. `Released` has been live at least once and may be again.
/// `Lapsed` was pending and can no longer be promoted. `Revoked` is final.
enum BuildStatus {
    None,
    Pending,
    Released,
    Lapsed,
    Revoked
}

/// @notice The roles that a site's owner grants. They end when the token moves.
enum SiteRole {
    Controller,
    Publisher,
    Guardian
}

/// @notice The roles that the router's admin grants.
enum CollectionRole {
    Admin,
    Minter,
    Moderator,
    Verifier
}

/// @notice What, if anything, stops an account's ordinary writes to a site.
enum Restriction {
    None,
    Paused,
    SiteBlocked,
    AccountBlocked
}
