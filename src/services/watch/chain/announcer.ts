import { alertId, type AlertPayload, siteOf, versionOf } from "../alerts/alert";
import type { Context } from "../context";
import { barBuild, pendingBuild, removeWhere } from "../state";
import type { ChainEvent, LoggedEvent } from "./events";
import { applyChange } from "./facts";

/** These stop a build or take an approval from it. If a reorganisation undoes one, the build is left to people. */
const STOPS_BUILD = ["build.lapsed", "build.unapproved"];

/** Turns the chain's events into alerts, once each, and tracks the pending builds. Its caller saves the state. */
export class Announcer {
  private readonly listeners: ((address: string) => void)[] = [];

  /** @param reviewWaitMs How long a pending build's alert waits for its review. */
  constructor(
    private readonly context: Context,
    private readonly reviewWaitMs: number,
  ) {
    const { file, sites } = context;
    file.state.builds = file.state.builds.filter(({ address }) => sites.ids.has(address));
    removeWhere(file.state.facts, (_, address) => !sites.ids.has(address));
  }

  /** The listener gets the address of each site that something happens to. */
  onChange(listener: (address: string) => void): void {
    this.listeners.push(listener);
  }

  /** For an event that comes from a log. False if it has had its alert. */
  announceLog(event: LoggedEvent): boolean {
    const { file, outbox, sites } = this.context;
    const { state } = file;
    const { key, payload, address, block } = event;
    const earlier = state.seen[key];
    if (earlier ? !earlier.undone : this.adoptFoundChange(event)) {
      Object.assign(state.seen[key] ?? {}, { block, undated: undefined });
      return false;
    }
    // A receiver drops an id that it knows, and would be left believing that this was undone.
    const id = earlier ? alertId(earlier.id, event.blockHash) : key;
    this.announce(id, event, { block });
    if (!address) return true;

    const facts = state.facts[address];
    if (facts && block > facts.block) applyChange(facts, payload);
    if (payload.type === "build.revoked" && sites.findNamed(address)) barBuild(state, address, payload.data.version);
    const pending = pendingBuild(state, address);
    if (pending && payload.type === "owner.changed") {
      // A transfer calls no site code, so no log says this.
      const { site, version } = pending.data;
      outbox.add(alertId(id, "lapsed"), { type: "build.lapsed", data: { site, version } });
    }
    const end = pending && endOfBuild(payload, pending.data.version);
    if (end) this.endPending(address, end === "lapsed");
    return true;
  }

  /** For a pending build or a scheduled upgrade that is read from a contract's state. */
  announceFound(event: ChainEvent, block: number): void {
    const { state } = this.context.file;
    const { key, payload, address } = event;
    const earlier = state.seen[key];
    const known = address && pendingBuild(state, address)?.data;
    const isKnown =
      payload.type === "build.pending"
        ? known && known.version === payload.data.version && known.contenthash === payload.data.contenthash
        : earlier && !earlier.undone;
    if (!isKnown) this.announce(earlier ? alertId(earlier.id, block) : key, event, { block, undated: true });
  }

  /** For a change that shows in a site's state, and whose log the node has not given. */
  announceChange(address: string, payload: AlertPayload, block: number): void {
    const key = changeKey(address, payload);
    this.announce(alertId(key, block), { key, payload, address }, { block, undated: true });
  }

  /** The site's pending build, if it had one, is pending no more. One that has lapsed is not worth a review. */
  endPending(address: string, hasLapsed = false): void {
    const { file, outbox } = this.context;
    const build = pendingBuild(file.state, address);
    if (!build) return;
    build.pending = false;
    if (build.reviewed || hasLapsed) file.state.builds = file.state.builds.filter((other) => other !== build);
    const entry = outbox.find(build.id);
    if (!entry) return;
    entry.heldUntil = undefined;
    if (hasLapsed && entry.sent.length === 0 && build.data.review === "running")
      Object.assign(entry.alert.data, { review: "failed", reviewError: "The build lapsed first." });
  }

  /** Takes back each alert from this block on whose event is not among `present`. It gives the sites concerned. */
  retract(fromBlock: number, present: Set<string>): string[] {
    const { file, outbox, sites } = this.context;
    const addresses: string[] = [];
    for (const [key, entry] of Object.entries(file.state.seen)) {
      if (entry.block < fromBlock || entry.undone || entry.undated || present.has(key)) continue;
      const { id, type, site, address, version } = entry;
      entry.undone = true;
      outbox.add(alertId(id, "undone"), { type: "chain.reorganised", data: { site, version, undone: { id, type } } });
      if (!address) continue;
      if (version && STOPS_BUILD.includes(type) && sites.findNamed(address)) barBuild(file.state, address, version);
      if (pendingBuild(file.state, address)?.id === id) this.endPending(address);
      addresses.push(address);
      for (const listener of this.listeners) listener(address);
    }
    return addresses;
  }

  forgetBefore(block: number): void {
    removeWhere(this.context.file.state.seen, (entry) => entry.block < block);
  }

  /** A log may arrive after its change was found in the site's state. That alert then becomes the log's. */
  private adoptFoundChange({ key, payload, address, block }: LoggedEvent): boolean {
    const { seen } = this.context.file.state;
    const foundKey = changeKey(address ?? "", payload);
    const found = seen[foundKey];
    if (!found || found.block < block) return false;
    seen[key] = found;
    Reflect.deleteProperty(seen, foundKey);
    return true;
  }

  private announce(id: string, { key, payload, address }: ChainEvent, when: { block: number; undated?: true }): void {
    const { file, outbox } = this.context;
    file.state.seen[key] = {
      ...when,
      id,
      type: payload.type,
      site: siteOf(payload),
      address,
      version: versionOf(payload),
    };
    const isPending = payload.type === "build.pending" && address !== undefined;
    if (isPending) {
      this.endPending(address);
      file.state.builds.push({ address, id, data: { ...payload.data }, pending: true, reviewed: false });
    }
    outbox.add(id, payload, isPending ? this.holdUntil(payload.data.promotableAt) : undefined);
    if (address) for (const listener of this.listeners) listener(address);
  }

  /** A slow review must not use up a short delay. */
  private holdUntil(promotableAt: number): number {
    const now = this.context.clock.now();
    return now + Math.floor(Math.min(this.reviewWaitMs, Math.max(promotableAt * 1000 - now, 0) / 4));
  }
}

/** The same for a change's log and for the change as it is found in a site's state, which names no sender. */
function changeKey(address: string, { type, data }: AlertPayload): string {
  const fields = Object.entries(data).filter(([name]) => name !== "sender");
  return alertId(address, type, JSON.stringify(fields.sort()));
}

/** How an event ends the wait of the pending build that has this version, if it does. */
function endOfBuild(payload: AlertPayload, version: number): "lapsed" | "decided" | undefined {
  if (payload.type === "owner.changed") return "lapsed";
  if (versionOf(payload) !== version) return undefined;
  if (payload.type === "build.lapsed") return "lapsed";
  return payload.type === "build.live" || payload.type === "build.revoked" ? "decided" : undefined;
}
