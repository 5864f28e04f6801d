import fc from "fast-check";
import { commitOf, HASHES, hashOf, PROFILE, SiteRole } from "../../support/fixture";
import { type Call, COLLECTION_ROLES, MAX_SITES, NOBODY, ownNameOf, type SiteState, type State } from "./state";

export type Step =
  | { kind: "write"; sender: string; calls: Call[]; batched: boolean; forwarded: boolean }
  | { kind: "wait"; until: number }
  | { kind: "upgrade"; logic: string }
  | { kind: "grant"; tokenId: number; granted: boolean };

/** What steps choose from, besides the state. */
export interface Cast {
  accounts: string[];
  siteAddresses: string[];
  logics: string[];
  renderers: string[];
  publicResolver: string;
}

/**
 * A step is generated as plain numbers, which choose among what exists when its turn comes. Purely random calls
 * would nearly all be refused, and never reach the states that matter.
 */
export const dice = fc.array(fc.noBias(fc.nat(9999)), { minLength: 32, maxLength: 32 });

const times = <T>(count: number, value: T): T[] => Array(count).fill(value);

const IMAGE = `data:image/png;base64,${"A".repeat(40)}`;
const PROFILES = [
  PROFILE,
  { ...PROFILE, image: IMAGE },
  { ...PROFILE, image: IMAGE, repository: "https://git.example.org/moved", name: '"</text><script>\u0001灯' },
  { name: "", description: "\\", externalURL: "", image: "ipfs://x", repository: "" },
  { ...PROFILE, name: "n".repeat(129) },
];
const CONTENTHASHES = [
  ...[1, 2, 3, 4, 5, 6, 7, 8].map(hashOf),
  ...Object.values(HASHES),
  `${hashOf(1)}00`,
  "0x",
  `0x${"e3".repeat(129)}`,
];
const COMMITS = [...[1, 2, 3, 4, 5, 6].map(commitOf), "0x", "0x", `0x${"c0".repeat(32)}`, "0xc0ffee"];
const LABELS = ["docs", "blog", "v1", "a-b", "x", "xn--a", "Docs"];
const URLS = ["https://a.example", "https://a.example", "https://b.example/docs", "http://c.example"];
const DELAYS = [0, 0, 60, 60, 3600, 3600, 90 * 86_400, 90 * 86_400 + 1];

/** The first steps of every other run, since chance alone seldom sets up all that an approved release needs. */
export function gatedOpening({ accounts: [admin, holder, publisher, ...others] }: Cast): Step[] {
  const write = (sender: string, target: Call["target"], ...calls: [string, ...unknown[]][]): Step => ({
    kind: "write",
    sender,
    batched: true,
    forwarded: false,
    calls: calls.map(([name, ...args]) => ({ target, tokenId: 1, name, args })),
  });
  return [
    write(admin!, "router", ["mint", holder, "docs", PROFILE, hashOf(1), "0x"]),
    write(
      holder!,
      "site",
      ["setReviewDelay", 60],
      ["setApprovalThreshold", 2],
      ["grantRole", SiteRole.Publisher, publisher],
      ...[publisher, ...others].map((account): [string, ...unknown[]] => ["grantRole", SiteRole.Reviewer, account]),
    ),
  ];
}

export function chooseStep(rolls: number[], state: State, now: number, cast: Cast): Step {
  let next = 0;
  const pick = <T>(options: T[]): T => options[rolls[next++ % rolls.length]! % options.length]!;
  const chance = (percent: number) => rolls[next++ % rolls.length]! % 100 < percent;

  const tokenId = pick([1, 1, 1, 2, 3].filter((id) => id <= Math.max(state.sites.length, 1)));
  const site: SiteState | undefined = state.sites[tokenId - 1];
  if (site && site.promotableAt > now && chance(15)) return { kind: "wait", until: site.promotableAt };
  if (site && chance(12)) {
    const until = Math.max(now + 1, pick([site.promotableAt - 2, site.promotableAt - 1, now + 4000]));
    return pick<Step>([
      ...times<Step>(3, { kind: "wait", until }),
      ...times<Step>(4, { kind: "grant", tokenId, granted: chance(75) }),
      { kind: "upgrade", logic: pick(cast.logics) },
    ]);
  }

  const anyone = () => pick([...cast.accounts, ...cast.accounts, ...cast.accounts, NOBODY]);
  const receiver = () => (chance(8) ? pick(cast.siteAddresses.slice(0, state.sites.length || 1)) : anyone());
  const anyToken = () => (chance(95) ? tokenId : 9);
  const builds = site?.builds.length ?? 0;
  const version = () =>
    pick([0, 1, builds, builds + 1, site?.live ?? 0, ...Array.from({ length: builds }, (_, i) => i + 1)]);
  const siteRole = () => pick([0, 1, 1, 1, 2, 2, 3, 3, 3, 4]);
  const memberOf = (members: string[] = []) => pick([...members, ...members, anyone()]);
  const mirrorId = () =>
    pick([9999, ...state.mirrors.flatMap((mirror, i) => times(mirror.tokenId === tokenId ? 4 : 0, i + 1))]);
  const holder = site?.holder ?? NOBODY;
  const from = () => (chance(95) ? holder : anyone());
  const firstBuild = () => (chance(20) ? ["0x", "0x"] : [pick(CONTENTHASHES), pick(COMMITS)]);
  const withMemberOf = (roles: string[][], role: number) => [role, memberOf(roles[role])];

  const owner = [holder];
  const staff = site?.roles.flat() ?? [];
  const team = [holder, ...staff, ...staff];
  const reviewers = site?.roles[SiteRole.Reviewer] ?? [];
  const publishers = site?.threshold
    ? [...team, ...site.roles[SiteRole.Publisher]!.flatMap((one) => times(6, one))]
    : team;
  const awaitsVotes = Boolean(site?.pending) && reviewers.length > 0;
  const movers = [holder, site?.approved ?? NOBODY, ...state.operators.map((pair) => pair.split(" ")[1]!)];
  const [admins, minters, moderators, verifiers] = state.roles as [string[], string[], string[], string[]];
  const hosts = state.mirrors.map(({ host }) => host);

  // Each write: how often it is chosen, who is likely to be allowed, and its arguments.
  const writes: Record<Call["target"], Record<string, [number, string[], () => unknown[]]>> = {
    router: {
      mint: [site ? 3 : 999, minters, () => [receiver(), pick(LABELS), pick(PROFILES), ...firstBuild()]],
      transferFrom: [2, movers, () => [from(), receiver(), anyToken()]],
      safeTransferFrom: [1, movers, () => [from(), receiver(), anyToken(), ...pick([[], ["0x01"]])]],
      burn: [tokenId === 1 && chance(70) ? 0 : 1, movers, () => [anyToken()]],
      approve: [2, movers, () => [anyone(), anyToken()]],
      setApprovalForAll: [2, owner, () => [anyone(), chance(70)]],
      grantRole: [2, admins, () => [pick(COLLECTION_ROLES), anyone()]],
      revokeRole: [1, admins, () => withMemberOf(state.roles, pick(COLLECTION_ROLES))],
      renounceRole: [1, [], () => [pick(COLLECTION_ROLES)]],
      setAccountBlocked: [3, moderators, () => [memberOf(state.blockedAccounts), chance(40)]],
      setSiteBlocked: [site?.blocked ? 15 : 2, moderators, () => [anyToken(), chance(site?.blocked ? 10 : 70)]],
      pause: [1, moderators, () => []],
      unpause: [state.paused ? 15 : 1, moderators, () => []],
      setRenderer: [1, admins, () => [pick([...cast.renderers, NOBODY])]],
      notifyMetadataUpdate: [1, [], () => [tokenId]],
    },
    site: {
      publish: [18, publishers, () => [pick(CONTENTHASHES), pick(COMMITS)]],
      promote: [site?.pending ? 35 : 1, team, () => [chance(85) ? builds : version()]],
      rollback: [6, team, () => [version()]],
      revokeBuild: [3, team, () => [chance(40) ? builds : version()]],
      veto: [3, team, () => [chance(60) ? builds : version(), version()]],
      approveBuild: [
        awaitsVotes ? 70 : 1,
        reviewers,
        () => [chance(90) ? builds : version(), (chance(90) && site?.builds.at(-1)?.contenthash) || hashOf(1)],
      ],
      withdrawApproval: [awaitsVotes ? 8 : 1, reviewers, () => [chance(80) ? builds : version()]],
      setApprovalThreshold: [site?.delay && !site.threshold ? 8 : 2, owner, () => [pick([0, 1, 1, 1, 2])]],
      attest: [3, verifiers, () => [version(), chance(60)]],
      setProfile: [4, team, () => [pick(PROFILES)]],
      setReviewDelay: [site?.delay ? 3 : 8, owner, () => [pick(DELAYS)]],
      grantRole: [staff.length < 4 ? 20 : 4, owner, () => [siteRole(), anyone()]],
      revokeRole: [3, team, () => withMemberOf(site?.roles ?? [], siteRole())],
      renounceRole: [2, staff, () => [siteRole()]],
      linkName: [
        5,
        owner,
        () => [pick([...times(6, ownNameOf(tokenId)), "other.eth", "Own.eth"]), cast.publicResolver],
      ],
      unlinkName: [1, owner, () => []],
      syncName: [site?.linkedName ? 6 : 1, [], () => []],
      setAutoUpgrade: [2, owner, () => [chance(40)]],
      initialize: [1, owner, () => ["docs", PROFILE, "0x", "0x"]],
    },
    mirrors: {
      addMirror: [5, hosts, () => [anyToken(), pick(URLS), chance(70) ? "0x" : pick(CONTENTHASHES)]],
      reviewMirror: [3, team, () => [mirrorId(), chance(75)]],
      setAutoApprove: [2, team, () => [anyToken(), chance(70)]],
      removeMirror: [2, [...team, ...hosts], () => [mirrorId()]],
      attestMirror: [2, verifiers, () => [mirrorId(), version()]],
    },
  };

  const weighted = (target: Call["target"]) =>
    Object.entries(writes[target]).flatMap(([name, [weight]]) => times(weight, { target, name }));
  const call = ({ target, name }: Pick<Call, "target" | "name">): Call => ({
    target,
    tokenId,
    name,
    args: writes[target][name]![2](),
  });
  const mayFollow = ({ name }: { name: string }) => name !== "mint";
  const choices = (site ? (["router", "site", "mirrors"] as const) : (["router"] as const)).flatMap(weighted);
  const first = pick(state.sites.length < MAX_SITES ? choices : choices.filter(mayFollow));

  const likely = writes[first.target][first.name]![1].filter((account) => cast.accounts.includes(account));
  const sender = pick(likely.length > 0 && chance(85) ? likely : cast.accounts);
  const batched = chance(20);
  const forwarded = chance(20);
  const rest = times(batched ? pick([0, 1, 1, 2]) : 0, 0).map(() => pick(weighted(first.target).filter(mayFollow)));
  return { kind: "write", sender, batched, forwarded, calls: [first, ...rest].map(call) };
}
