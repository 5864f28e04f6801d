import { alertId, type News, siteOf } from "../alerts/alert";
import type { Context } from "../context";
import type { Announced } from "../state";
import type { Story } from "./news";
import type { Dated } from "./reader";

/** Turns stories into alerts, once each, and keeps track of the builds that are pending. Its caller saves the state. */
export class Announcer {
  private readonly listeners: ((address: string) => void)[] = [];

  /** @param reviewWaitMs How long a pending build's alert waits for its review. */
  constructor(
    private readonly context: Context,
    private readonly reviewWaitMs: number,
  ) {
    const { file, sites } = context;
    file.state.builds = file.state.builds.filter(({ address }) => sites.ids.has(address));
  }

  /** Told of each site that something happened to. */
  onChange(listener: (address: string) => void): void {
    this.listeners.push(listener);
  }

  logged(story: Dated): void {
    const { seen } = this.context.file.state;
    const { key, news, address, block } = story;
    const before = seen[key];
    if (before && !before.undone) return void Object.assign(before, { block, undated: undefined });
    // A receiver drops an id that it knows, and would be left believing that this was undone.
    const id = before ? alertId(before.id, story.blockHash) : key;
    seen[key] = { block, id, type: news.type, site: siteOf(news), address };
    this.tell(id, story);
    if (!address) return;

    const pending = this.pendingOf(address);
    if (news.type === "owner.changed" && pending) {
      // A transfer calls no site code, so no log says this.
      const { site, version } = pending.data;
      this.context.outbox.add(alertId(id, "lapsed"), { type: "build.lapsed", data: { site, version } });
    }
    if (pending && ends(news, pending.data.version)) this.notPending(address);
    for (const listener of this.listeners) listener(address);
  }

  /** For what is read from a contract's state, which says nothing of when it happened. */
  found(story: Story, block: number): void {
    const { seen } = this.context.file.state;
    const { key, news, address } = story;
    const known = address && this.pendingOf(address)?.data;
    if (
      known &&
      news.type === "build.pending" &&
      known.version === news.data.version &&
      known.contenthash === news.data.contenthash
    )
      return;
    const before = seen[key];
    const id = before ? alertId(before.id, block) : key;
    seen[key] = { block, id, type: news.type, site: siteOf(news), address, undated: true };
    this.tell(id, story);
    if (address) for (const listener of this.listeners) listener(address);
  }

  notPending(address: string): void {
    const { state } = this.context.file;
    const build = this.pendingOf(address);
    if (build) build.pending = false;
    if (build?.reviewed) state.builds = state.builds.filter((other) => other !== build);
  }

  /** Alerts of each alert from this block on that the chain no longer bears out, and gives the sites concerned. */
  retract(fromBlock: number, present: Set<string>): string[] {
    const { file, outbox } = this.context;
    const addresses: string[] = [];
    for (const [key, entry] of Object.entries(file.state.seen)) {
      if (entry.block < fromBlock || entry.undone || entry.undated || present.has(key)) continue;
      const { id, type, site, address } = entry;
      entry.undone = true;
      outbox.add(alertId(id, "undone"), { type: "chain.reorganised", data: { site, undone: { id, type } } });
      if (!address) continue;
      if (this.pendingOf(address)?.id === id) this.notPending(address);
      addresses.push(address);
      for (const listener of this.listeners) listener(address);
    }
    return addresses;
  }

  forgetBefore(block: number): void {
    const { state } = this.context.file;
    state.seen = Object.fromEntries(Object.entries(state.seen).filter(([, entry]) => entry.block >= block));
  }

  private pendingOf(address: string): Announced | undefined {
    return this.context.file.state.builds.find((build) => build.pending && build.address === address);
  }

  private tell(id: string, { news, address }: Story): void {
    const { file, outbox } = this.context;
    if (news.type !== "build.pending" || !address) return outbox.add(id, news);
    this.notPending(address);
    file.state.builds.push({ address, id, data: { ...news.data }, pending: true, reviewed: false });
    outbox.add(id, news, Date.now() + this.reviewWaitMs);
  }
}

function ends({ type, data }: News, version: number): boolean {
  if (type === "owner.changed") return true;
  return (type === "build.live" || type === "build.revoked" || type === "build.lapsed") && data.version === version;
}
