import { asObject, parseObject } from "../http/replies";
import type { Cid } from "../ipfs/cid";
import { decodeCid } from "../ipfs/cid-input";
import { type Endpoint, type EndpointRequest, hasStatus, ignoreUnclearReply } from "../http/endpoint";
import { checkCid, pinFailed } from "./provider";
import { fetchBlock } from "./remote";
import type { Car } from "./upload";

/** How many CIDs go in one address, which then stays within the 8 kB that proxies allow. */
export const CIDS_AT_ONCE = 100;

const NOT_FOUND = /not found|could not find/;
const NOT_PINNED = /not pinned/;

/** The commands of Kubo's RPC API, some of which Filebase offers too. */
export class KuboRpc {
  constructor(readonly endpoint: Endpoint) {}

  request(command: string, query: EndpointRequest["query"], signal?: AbortSignal): EndpointRequest {
    return { method: "POST", path: `/api/v0/${command}`, query, signal };
  }

  /** @param offline Whether the node must not search the network for a block that it lacks. */
  getBlock(cid: Cid, signal?: AbortSignal, offline = false): Promise<Uint8Array | undefined> {
    const request = this.request("block/get", { arg: cid, ...(offline && { offline: "true" }) }, signal);
    return fetchBlock(this.endpoint, cid, request, isNotFound);
  }

  /** One try. The status is 200 whatever happened, so only a line with our root and no pin error means success. */
  async importAndPin(car: Car, root: Cid, { signal, slow }: Pick<EndpointRequest, "signal" | "slow">): Promise<void> {
    const { endpoint } = this;
    const request = { ...this.request("dag/import", { "pin-roots": "true" }, signal), ...car.form() };
    const lines = await this.lines({ ...request, slow: slow ?? request.slow });
    const pins = lines.flatMap((line) => {
      const pin = asObject(line.Root);
      return pin ? [{ cid: String(asObject(pin.Cid)?.["/"]), error: pin.PinErrorMsg }] : [];
    });
    const pin = pins.find(({ cid }) => decodeCid(cid) === root) ?? pins[0];
    const error = pin?.error || lines.find((line) => line.Type === "error")?.Message;
    if (error) throw pinFailed(endpoint, root, error, "Check the node's log and its free space, or the plan's quota.");
    if (!pin) throw endpoint.cutShort();
    checkCid(endpoint, root, pin.cid);
  }

  /** One try. Only `isWhole` can tell whether they arrived. */
  async importBlocks(car: Car, signal?: AbortSignal): Promise<void> {
    await this.lines({ ...this.request("dag/import", { "pin-roots": "false" }, signal), ...car.form() });
  }

  /** Which of up to `CIDS_AT_ONCE` blocks it lacks. That it has a block says nothing of those below it. */
  async findMissing(cids: Cid[], signal?: AbortSignal): Promise<Cid[]> {
    const request = this.request("refs", { arg: cids, recursive: "true", "max-depth": "0", offline: "true" }, signal);
    const lines = await this.endpoint.retrying(() => this.lines(request), signal);
    const named = lines.flatMap(({ Err }) => (Err ? [decodeCid(/\w+$/.exec(String(Err))?.[0] ?? "")] : []));
    return named.includes(undefined) ? cids : cids.filter((cid) => named.includes(cid));
  }

  /** Whether it has every block of a build on its own disk. It reads them all to find out. */
  async isWhole(root: Cid, signal?: AbortSignal): Promise<boolean> {
    const request = this.request("dag/stat", { arg: root, offline: "true", progress: "false" }, signal);
    const stat = await this.ask(NOT_FOUND, { ...request, slow: true });
    return Boolean(stat?.DagStats ?? stat?.NumBlocks);
  }

  async isPinned(root: Cid, signal?: AbortSignal): Promise<boolean> {
    return listsPin(await this.ask(NOT_PINNED, this.request("pin/ls", { arg: root, type: "recursive" }, signal)), root);
  }

  /**
   * Whether the pin of a folder above it keeps a build. Undefined if the node does not find out in time: it walks every
   * pin for this, and searches the network for any block that one of them has lost.
   */
  isPinnedIndirectly(root: Cid, signal?: AbortSignal): Promise<boolean | undefined> {
    return this.endpoint.json(this.request("pin/ls", { arg: root, type: "indirect", timeout: "10s" }, signal)).then(
      (reply) => listsPin(reply, root),
      (error: unknown) => (says(error, NOT_PINNED) ? false : ignoreUnclearReply(error)),
    );
  }

  async unpin(root: Cid, signal?: AbortSignal): Promise<boolean> {
    return (await this.ask(NOT_PINNED, this.request("pin/rm", { arg: root }, signal))) !== undefined;
  }

  /** Kubo says no with status 500, which is then an answer and no reason to try again. */
  private ask(no: RegExp, request: EndpointRequest): Promise<Record<string, unknown> | undefined> {
    const isNo = (error: unknown): boolean => says(error, no);
    return this.endpoint.find(() => this.endpoint.json(request), isNo, request.signal);
  }

  private async lines(request: EndpointRequest): Promise<Record<string, unknown>[]> {
    const reply = await this.endpoint.text(request);
    if (!/^\s*({|$)/.test(reply)) throw this.endpoint.unexpected("something that is not JSON");
    return reply
      .split("\n")
      .map(parseObject)
      .filter((line) => line !== undefined);
  }
}

export function isNotFound(error: unknown): boolean {
  return says(error, NOT_FOUND);
}

function listsPin(reply: Record<string, unknown> | undefined, root: Cid): boolean {
  return Object.keys(asObject(reply?.Keys) ?? {}).some((cid) => decodeCid(cid) === root);
}

function says(error: unknown, words: RegExp): boolean {
  return hasStatus(error, 500) && words.test((error as Error).message);
}
