import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { BuildStatus, SiteRole } from "../../support/fixture";
import type { Event } from "./indexer";
import type { Observation, Outside } from "./observe";
import { type Call, MirrorStatus, NOBODY, type SiteState } from "./state";
import type { Cast, Step } from "./steps";

/** One step as the chain saw it. The promises are checked on this alone, with no help from the model. */
export interface Transition {
  before: Observation;
  after: Observation;
  step: Step;
  events: Event[];
  /** The error that refused the step, if one did. */
  error: string | undefined;
  now: number;
  cast: Cast;
  nameOwner: string;
}

interface SiteTransition extends Transition {
  tokenId: number;
  sender: string | undefined;
  was: SiteState;
  is: SiteState;
  wasOutside: Outside;
  outside: Outside;
}

const holdsTheKeys = (site: SiteState, sender = "") =>
  sender === site.holder || site.roles[SiteRole.Guardian]!.includes(sender);

function reducesHarm({ target, name, args }: Call, site: SiteState, sender: string) {
  if (["revokeBuild", "veto", "withdrawApproval", "revokeRole", "renounceRole"].includes(name)) return true;
  if (["unlinkName", "syncName", "removeMirror"].includes(name)) return true;
  if (name === "setApprovalThreshold") return args[0] > site.threshold;
  if (name === "rollback") return holdsTheKeys(site, sender);
  if (name === "setReviewDelay") return args[0] > site.delay;
  if (["attest", "attestMirror", "setAutoUpgrade", "setApprovalForAll"].includes(name)) return !args.at(-1);
  return target === "router" && name === "approve" && args[0] === NOBODY;
}

const decodeDataURI = (uri: string) => Buffer.from(uri.slice(uri.indexOf(",") + 1), "base64").toString();

const INVARIANTS: Record<string, (transition: SiteTransition) => void> = {
  "Only the holder, or one it approved, moves a token"({ was, is, sender, before, cast }) {
    ok(!cast.siteAddresses.includes(is.holder));
    if (is.epoch === was.epoch) return strictEqual(is.holder, was.holder);
    ok(sender === was.holder || sender === was.approved || before.state.operators.includes(`${was.holder} ${sender}`));
  },

  "A transfer ends every grant"({ was, is, outside }) {
    if (is.epoch === was.epoch) return;
    const { roles, pending, linkedName, autoApprove } = is;
    deepStrictEqual([roles.flat(), pending, linkedName, autoApprove, outside.approvedMirrors], [[], 0, "", false, []]);
  },

  "History only grows"({ was, is }) {
    const facts = ({ builds }: SiteState) => builds.map((b) => [b.contenthash, b.commit, b.repository, b.publishedAt]);
    deepStrictEqual(facts(is).slice(0, was.builds.length), facts(was));
  },

  "A stolen publisher key cannot skip review"({ was, is, sender, now }) {
    if (was.delay === 0 || is.live === was.live || holdsTheKeys(was, sender)) return;
    ok(was.pending !== 0 && is.live === was.pending && now >= was.promotableAt);
  },

  "Only released builds go live or resolve under the parent"({ was, is, outside }) {
    ok(is.live === 0 || is.builds[is.live - 1]!.status === BuildStatus.Released);
    was.builds.forEach(({ status }, i) => {
      if (status === BuildStatus.Revoked || status === BuildStatus.Lapsed) ok(is.builds[i]!.status >= status);
    });
    const served = [is.builds[is.live - 1], ...is.builds].map((build) =>
      build?.status === BuildStatus.Released && !is.blocked && is.holder !== NOBODY ? build.contenthash : "0x",
    );
    deepStrictEqual(outside.resolved, served);
  },

  "Harm can always be reduced"({ step, was, tokenId, error }) {
    if (step.kind !== "write" || step.calls.length > 1 || step.calls[0]!.tokenId !== tokenId) return;
    if (!reducesHarm(step.calls[0]!, was, step.sender)) return;
    ok(!["EnforcedPause", "SiteBlocked", "AccountBlocked"].includes(error!));
    ok(error !== "NameWriteRefused" || step.calls[0]!.name === "syncName");
  },

  "An owner can refuse upgrades"({ was, is, sender, wasOutside, outside, after }) {
    if (is.keptLogic === "") strictEqual(outside.logic, after.state.beaconLogic);
    if (was.keptLogic !== "" && sender !== was.holder) strictEqual(outside.logic, wasOutside.logic);
  },

  "A linked name gives up its content hash and nothing else"({ outside, nameOwner }) {
    strictEqual(outside.nameAddress, nameOwner);
  },

  "Users' text stays text"({ is, outside, wasOutside }) {
    if (outside.tokenURI === undefined || outside.tokenURI === wasOutside.tokenURI || is.blocked) return;
    const { description, image } = JSON.parse(decodeDataURI(outside.tokenURI));
    if (is.profile.description !== "") strictEqual(description, is.profile.description);
    if (image.startsWith("data:")) ok(!decodeDataURI(image).includes("<script"));
  },

  "Under an approval threshold, nobody but the owner releases a build that lacks its approvals"(transition) {
    const { was, is, outside, sender, events } = transition;
    deepStrictEqual(outside.votedFor, is.approvals);
    ok(is.approvals.every((account) => is.roles[SiteRole.Reviewer]!.includes(account) && account !== is.publisher));
    if (was.threshold === 0 || sender === was.holder) return;
    // A batch may approve before it promotes.
    const inBatch = events.filter(({ name }) => name === "BuildApproved").map(({ args }) => args.reviewer);
    is.builds.forEach(({ status }, i) => {
      if (status !== BuildStatus.Released || was.builds[i]?.status === BuildStatus.Released) return;
      ok(i + 1 === was.pending && new Set([...was.approvals, ...inBatch]).size >= was.threshold);
    });
  },

  "A change to a token's metadata is announced"({ outside, wasOutside, events, tokenId }) {
    if (outside.tokenURI === undefined || outside.tokenURI === wasOutside.tokenURI) return;
    ok(events.some(({ name, args }) => name === "MetadataUpdate" && args._tokenId === tokenId));
  },

  "The lists of mirrors agree with each mirror's status"({ after, outside, tokenId }) {
    const having = (test: (status: number) => boolean) =>
      after.state.mirrors.flatMap((mirror, i) => (mirror.tokenId === tokenId && test(mirror.status) ? [i + 1] : []));
    deepStrictEqual(
      outside.listedMirrors,
      having((status) => status !== MirrorStatus.Removed),
    );
    deepStrictEqual(
      outside.approvedMirrors,
      having((status) => status === MirrorStatus.Approved),
    );
  },
};

export function checkInvariants(transition: Transition) {
  const { before, after, step, cast } = transition;
  const held = cast.accounts.map((account) => after.state.sites.filter(({ holder }) => holder === account).length);
  deepStrictEqual(after.balances, held, "Balances count the tokens that each account holds");
  ok(after.state.roles[0]!.length > 0, "An admin always remains");

  after.state.sites.forEach((is, i) => {
    const outside = after.outside[i]!;
    const site: SiteTransition = {
      ...transition,
      tokenId: i + 1,
      sender: step.kind === "write" ? step.sender : undefined,
      was: before.state.sites[i] ?? is,
      is,
      wasOutside: before.outside[i] ?? outside,
      outside,
    };
    for (const [name, check] of Object.entries(INVARIANTS)) {
      try {
        check(site);
      } catch (cause) {
        throw new Error(`Site ${i + 1} breaks "${name}"`, { cause });
      }
    }
  });
}
