import { type Contract, dnsEncode, Interface, namehash, ZeroHash } from "ethers";
import { network } from "hardhat";
import { PARENT, SiteRole, type System } from "../../support/fixture";
import { Vote } from "../../support/scene";
import { plain } from "./plain";
import { COLLECTION_ROLES, NOBODY, ownNameOf, SITE_ROLES, type SiteState, type State } from "./state";
import type { Cast } from "./steps";

/** What the promises need to know about a site besides its state. */
export interface Outside {
  /** The content hash of the subname, and then of each versioned name. */
  resolved: string[];
  nameAddress: string;
  tokenURI: string | undefined;
  logic: string;
  /** Who has approved, as `pendingVotes` has it. */
  votedFor: string[];
  listedMirrors: number[];
  approvedMirrors: number[];
}

export interface Observation {
  state: State;
  outside: Outside[];
  balances: number[];
}

const CONTENTHASH = new Interface(["function contenthash(bytes32) view returns (bytes)"]);
const QUERY = CONTENTHASH.encodeFunctionData("contenthash", [ZeroHash]);

/** Reads the whole state through view calls, which `BatchReader` makes in one request. */
export function observer(system: System, reader: Contract, cast: Cast) {
  const { router, siteLogic, mirrors, beacon, resolver, publicResolver } = system;
  // ABI coding would take most of the time, and nearly every call and reply is the same as after the step before.
  const coded = new Map<string, any>();
  const remember = <T>(key: string, make: () => T): T => coded.get(key) ?? coded.set(key, make()).get(key);
  let queue: { data: string; settle: (reply: string) => void }[] = [];

  async function flush() {
    const batch = queue;
    queue = [];
    const calls = batch.map(({ data }) => data).join("");
    const word = (value: number) => value.toString(16).padStart(64, "0");
    const data = `${reader.interface.getFunction("read")!.selector}${word(32)}${word(calls.length / 2)}${calls}`;
    const replies: string = await network.provider.send("eth_call", [{ to: reader.target, data }]);
    let offset = 2 + 128;
    for (const { settle } of batch) {
      const end = offset + 8 + 2 * parseInt(replies.slice(offset, offset + 8), 16);
      settle(replies.slice(offset + 8, end));
      offset = end;
    }
  }

  /** Undefined if the call reverts. */
  async function read(contract: Contract, name: string, args: unknown[] = [], address = contract.target as string) {
    const data = remember(`${address} ${name} ${args.join()}`, () => {
      const call = contract.interface.encodeFunctionData(name, args).slice(2);
      return address.slice(2) + (call.length / 2).toString(16).padStart(4, "0") + call;
    });
    if (queue.length === 0) setImmediate(flush);
    const reply = await new Promise<string>((settle) => queue.push({ data, settle }));
    if (reply === "") return undefined;
    return remember(`${contract.target} ${name} ${reply}`, () =>
      plain(
        contract.interface.decodeFunctionResult(name, `0x${reply}`)[0],
        contract.interface.getFunction(name)!.outputs[0]!,
      ),
    );
  }

  const all = async <T extends Record<string, unknown>>(fields: T): Promise<any> =>
    Object.fromEntries(await Promise.all(Object.entries(fields).map(async ([key, value]) => [key, await value])));
  const those = async (candidates: string[], test: (candidate: string) => Promise<boolean>) => {
    const results = await Promise.all(candidates.map(test));
    return candidates.filter((_, i) => results[i]).sort();
  };
  const members = (roles: number[], list: (role: number) => Promise<string[]>) =>
    Promise.all(roles.map(async (role) => [...(await list(role))].sort()));
  const ids = async (name: string, tokenId: number) =>
    (await read(mirrors, name, [tokenId, 0, 1000])).map(({ id }: any) => id).sort((a: number, b: number) => a - b);

  async function resolve(name: string) {
    const wire = remember(name, () => dnsEncode(name));
    const reply = await read(resolver, "resolve", [wire, QUERY]);
    return remember(reply, () => CONTENTHASH.decodeFunctionResult("contenthash", reply)[0] as string);
  }

  async function observeSite(expected: SiteState, i: number): Promise<[SiteState, Outside]> {
    const tokenId = i + 1;
    const site = (name: string, ...args: unknown[]) => read(siteLogic, name, args, cast.siteAddresses[i]);
    const node = remember(`node ${tokenId}`, () => namehash(ownNameOf(tokenId)));
    const names = ["", ...expected.builds.map((_, version) => `v${version + 1}.`)];
    const logic = site("implementation");
    const votes = site("pendingVotes");
    const voters = async (wanted: number): Promise<string[]> =>
      (await votes).flatMap(({ reviewer, vote }: any) => (vote === wanted ? [reviewer] : []));
    // No view shows these of an account that is no Reviewer, so for such an account the expectation is taken on trust.
    const unseen = (account: string) => !expected.roles[SiteRole.Reviewer]!.includes(account);
    const publisherIsHidden = unseen(expected.publisher) || expected.withdrawn.includes(expected.publisher);
    return Promise.all([
      all({
        label: site("label"),
        holder: site("owner"),
        epoch: read(router, "epochOf", [tokenId]),
        approved: read(router, "getApproved", [tokenId]).then((approved) => approved ?? NOBODY),
        blocked: read(router, "isSiteBlocked", [tokenId]),
        profile: site("profile"),
        builds: site("getBuilds", 0, 1000),
        live: site("liveVersion"),
        pending: site("pendingVersion"),
        promotableAt: site("promotableAt"),
        delay: site("reviewDelay"),
        threshold: site("approvalThreshold"),
        approvals: those(cast.accounts, (account) => site("hasApproved", expected.pending, account)),
        withdrawn: voters(Vote.Withdrawn).then((seen) => [...seen, ...expected.withdrawn.filter(unseen)].sort()),
        publisher: voters(Vote.Ineligible).then((seen) => seen.join() || (publisherIsHidden ? expected.publisher : "")),
        roles: members(SITE_ROLES, (role) => site("roleMembers", role)),
        linkedName: site("linkedName"),
        nameContenthash: read(publicResolver, "contenthash", [node]),
        keptLogic: site("autoUpgrade").then((follows) => (follows ? "" : logic)),
        autoApprove: read(mirrors, "autoApprove", [tokenId]),
      }),
      all({
        resolved: Promise.all(names.map((prefix) => resolve(`${prefix}${expected.label}.${PARENT}`))),
        nameAddress: read(publicResolver, "addr(bytes32)", [node]),
        tokenURI: read(router, "tokenURI", [tokenId]),
        logic,
        votedFor: voters(Vote.Approved).then((seen) => seen.sort()),
        listedMirrors: ids("getMirrors", tokenId),
        approvedMirrors: ids("getApprovedMirrors", tokenId),
      }),
    ]);
  }

  const pairs = cast.accounts.flatMap((holder) => cast.accounts.map((operator) => `${holder} ${operator}`));

  /** `expected` says only how many sites, builds and mirrors to ask about; that there are no more is checked too. */
  return async function observe(expected: State): Promise<Observation> {
    if (coded.size > 20_000) coded.clear();
    const { sites, minted, oneMoreMirror, balances, ...collection } = await all({
      sites: Promise.all(expected.sites.map(observeSite)),
      minted: read(router, "totalMinted"),
      oneMoreMirror: read(mirrors, "getMirror", [expected.mirrors.length + 1]),
      balances: Promise.all(cast.accounts.map((account) => read(router, "balanceOf", [account]))),
      paused: read(router, "paused"),
      renderer: read(router, "renderer"),
      beaconLogic: read(beacon, "implementation"),
      roles: members(COLLECTION_ROLES, (role) => read(router, "roleMembers", [role])),
      blockedAccounts: those([...cast.accounts, NOBODY], (account) => read(router, "isAccountBlocked", [account])),
      operators: those(pairs, (pair) => read(router, "isApprovedForAll", pair.split(" "))),
      mirrors: Promise.all(
        expected.mirrors.map(async (_, i) => {
          const { tokenId, host, url, contenthash, status, attestedVersion } = await read(mirrors, "getMirror", [
            i + 1,
          ]);
          return { tokenId, host, url, contenthash, status, attestedVersion };
        }),
      ),
    });
    if (minted !== sites.length || oneMoreMirror.status !== 0) throw new Error("The chain has more sites or mirrors");
    return {
      state: { ...collection, sites: sites.map(([site]: any) => site) },
      outside: sites.map(([, outside]: any) => outside),
      balances,
    };
  };
}
