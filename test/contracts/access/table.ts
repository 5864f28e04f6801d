import { ZeroAddress } from "ethers";
import { CollectionRole, hashOf, PROFILE, SiteRole } from "../../support/fixture";
import { DAY, OWN_NAME } from "../../support/scene";
import { BYSTANDER, type Caller, CALLERS, wallets } from "./cast";

export const STATES = ["running", "paused", "siteBlocked", "callerBlocked"] as const;
export type State = (typeof STATES)[number];

/** A custom error's name and arguments. */
export type Cause = [string, ...unknown[]];

interface Rule {
  who: readonly Caller[];
  /** What everyone else is told. `sender` is the forwarder in a forwarded call, and otherwise `account`. */
  others?: (account: string, sender: string) => Cause;
}

export interface Row extends Rule {
  contract: "router" | "site" | "openSite" | "waitingSite" | "mirrors" | "factory" | "nameWriter" | "writer" | "beacon";
  name: string;
  args: unknown[] | ((cast: any) => unknown[]);
  /** The states in which even `who` is refused. */
  stoppedBy: readonly State[];
  /** Those of `who` that `stoppedBy` does not apply to. */
  exempt?: Caller[];
  onlyWhilePaused?: boolean;
  /** Who sends the call where it is really sent, if not the first of `who`. */
  actor?: Caller;
}

const { Controller, Publisher, Guardian, Reviewer } = SiteRole;
const { Admin, Minter, Moderator, Verifier } = CollectionRole;
const holder = wallets.holder.address;

const anyone: Rule = { who: CALLERS };
const nobody = (others: Rule["others"]): Rule => ({ who: [], others });
const owner: Rule = { who: ["holder"], others: (account) => ["NotOwner", account] };
const ownerOr = (narrowest: number, ...who: Caller[]): Rule => ({
  who: ["holder", ...who],
  others: (account) => ["MissingSiteRole", account, narrowest],
});
const only = (who: Caller, role: number): Rule => ({
  who: [who],
  others: (account) => ["MissingCollectionRole", account, role],
});
const movers: Rule = {
  who: ["holder", "operator", "approved"],
  others: (account) => ["ERC721InsufficientApproval", account, 1],
};
const approvers: Rule = { who: ["holder", "operator"], others: (account) => ["ERC721InvalidApprover", account] };
const [admin, minter] = [only("admin", Admin), only("minter", Minter)];
const [moderator, verifier] = [only("moderator", Moderator), only("verifier", Verifier)];
const timelockOnly = nobody((account) => ["OwnableUnauthorizedAccount", account]);
const controllers = ownerOr(Controller, "controller");
const guardians = ownerOr(Guardian, "guardian");
const reviewers: Rule = { who: ["reviewer"], others: (account) => ["MissingSiteRole", account, Reviewer] };

const MODERATION = ["paused", "siteBlocked", "callerBlocked"] as const;
const OWN_BLOCK = ["callerBlocked"] as const;
const NOTHING = [] as const;

const rowsOf =
  (contract: Row["contract"]) =>
  (name: string, args: Row["args"], rule: Rule, stoppedBy: Row["stoppedBy"], more: Partial<Row> = {}): Row => ({
    contract,
    name,
    args,
    stoppedBy,
    ...rule,
    ...more,
  });
const [router, site, mirrors, beacon] = [rowsOf("router"), rowsOf("site"), rowsOf("mirrors"), rowsOf("beacon")];

/** Who may make each write, and what stops them. A function has a row for each case that its arguments choose. */
export const TABLE: Row[] = [
  router("mint", [BYSTANDER, "blog", PROFILE, hashOf(1), "0x"], minter, ["paused", "callerBlocked"]),
  router("burn", [1], owner, OWN_BLOCK),
  router("transferFrom", [holder, BYSTANDER, 1], movers, OWN_BLOCK),
  router("safeTransferFrom(address,address,uint256)", [holder, BYSTANDER, 1], movers, OWN_BLOCK),
  router("safeTransferFrom(address,address,uint256,bytes)", [holder, BYSTANDER, 1, "0x01"], movers, OWN_BLOCK),
  router("approve", [BYSTANDER, 1], approvers, OWN_BLOCK),
  router("approve", [ZeroAddress, 1], approvers, NOTHING),
  router("setApprovalForAll", [BYSTANDER, true], anyone, OWN_BLOCK),
  router("setApprovalForAll", [wallets.operator.address, false], anyone, NOTHING),
  router("setAccountBlocked", [BYSTANDER, true], moderator, OWN_BLOCK),
  router("setSiteBlocked", [1, true], moderator, OWN_BLOCK),
  router("pause", [], moderator, ["paused", "callerBlocked"]),
  router("unpause", [], moderator, OWN_BLOCK, { onlyWhilePaused: true }),
  router("setRenderer", (cast) => [cast.renderer.target], admin, NOTHING),
  router("grantRole", [Minter, BYSTANDER], admin, NOTHING),
  router("revokeRole", [Minter, wallets.minter.address], admin, NOTHING),
  router("renounceRole", [Minter], anyone, NOTHING, { actor: "minter" }),
  router(
    "renounceRole",
    [Admin],
    nobody((account) => ["AdminCannotRemoveSelf", account]),
    NOTHING,
  ),
  router(
    "notifyMetadataUpdate",
    [1],
    nobody((_, sender) => ["NotSite", sender, 1]),
    NOTHING,
  ),

  site(
    "initialize",
    ["docs", PROFILE, "0x", "0x"],
    nobody((_, sender) => ["CannotInitialize", sender]),
    NOTHING,
  ),
  site("publish", [hashOf(4), "0x"], ownerOr(Publisher, "controller", "publisher"), MODERATION, { actor: "publisher" }),
  site("promote", [3], anyone, MODERATION),
  rowsOf("waitingSite")("promote", [2], { who: ["holder"], others: () => ["NotEnoughApprovals", 2, 0, 1] }, MODERATION),
  site("approveBuild", [3, hashOf(3)], reviewers, MODERATION),
  site("withdrawApproval", [3], reviewers, NOTHING),
  site("veto", [3, 2], guardians, NOTHING),
  site("veto", [2, 1], guardians, NOTHING),
  site("rollback", [1], guardians, NOTHING),
  rowsOf("openSite")("rollback", [1], ownerOr(Guardian, "guardian", "controller", "publisher"), MODERATION, {
    exempt: ["holder", "guardian"],
  }),
  site("revokeBuild", [2], guardians, NOTHING),
  site("attest", [2, true], verifier, MODERATION),
  site("attest", [2, false], verifier, NOTHING),
  site("setProfile", [{ ...PROFILE, name: "Renamed" }], controllers, MODERATION),
  site("setReviewDelay", [DAY + 1], owner, NOTHING),
  site("setReviewDelay", [DAY - 1], owner, MODERATION),
  site("setApprovalThreshold", [2], owner, NOTHING),
  site("setApprovalThreshold", [1], owner, MODERATION),
  site("setApprovalThreshold", [0], owner, MODERATION),
  site("grantRole", [Publisher, BYSTANDER], owner, MODERATION),
  site("revokeRole", [Reviewer, wallets.reviewer.address], owner, NOTHING),
  site("revokeRole", [Publisher, wallets.publisher.address], guardians, NOTHING),
  site("revokeRole", [Controller, wallets.controller.address], owner, NOTHING),
  site("revokeRole", [Guardian, wallets.guardian.address], owner, NOTHING),
  site("renounceRole", [Publisher], anyone, NOTHING, { actor: "publisher" }),
  site("linkName", (cast) => [OWN_NAME, cast.publicResolver.target], owner, MODERATION),
  site("unlinkName", [], owner, NOTHING),
  site("syncName", [], anyone, NOTHING),
  site("setAutoUpgrade", [true], owner, MODERATION),
  site("setAutoUpgrade", [false], owner, NOTHING),

  mirrors("addMirror", [1, "https://other.example", "0x"], anyone, MODERATION),
  mirrors("reviewMirror", [1, true], controllers, MODERATION),
  mirrors("setAutoApprove", [1, true], controllers, MODERATION),
  mirrors("removeMirror", [1], ownerOr(Controller, "controller", "guardian", "host"), NOTHING, { actor: "host" }),
  mirrors("attestMirror", [1, 2], verifier, MODERATION),
  mirrors("attestMirror", [1, 0], verifier, NOTHING),

  beacon("upgradeTo", (cast) => [cast.siteLogic.target], timelockOnly, NOTHING),
  beacon("transferOwnership", [BYSTANDER], timelockOnly, NOTHING),
  beacon("renounceOwnership", [], timelockOnly, NOTHING),

  rowsOf("factory")("createSite", [1], anyone, NOTHING),
  ...(["nameWriter", "writer"] as const).flatMap((contract) => [
    rowsOf(contract)("createWriter", (cast) => [cast.router.target, 1, 7], anyone, NOTHING),
    rowsOf(contract)(
      "write",
      (cast) => [cast.publicResolver.target, OWN_NAME, hashOf(9), 0],
      nobody((account) => ["NotWritersSite", account]),
      NOTHING,
    ),
  ]),
];

/** The errors that name a true reason to refuse this call. With none, it must succeed. */
export function causesOf(row: Row, caller: Caller, state: State, sender: string): Cause[] {
  const account = wallets[caller].address;
  const causes: Cause[] = row.who.includes(caller) ? [] : [row.others!(account, sender)];
  if (row.onlyWhilePaused && state !== "paused") causes.push(["ExpectedPause"]);
  if (row.stoppedBy.includes(state) && !row.exempt?.includes(caller)) {
    if (state === "paused") causes.push(["EnforcedPause"]);
    if (state === "siteBlocked")
      causes.push(["SiteBlocked", { openSite: 2, waitingSite: 3 }[row.contract as string] ?? 1]);
    if (state === "callerBlocked") causes.push(["AccountBlocked", account]);
  }
  return causes;
}
