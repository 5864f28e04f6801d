import type { BlockSource } from "../../ipfs/blocks";
import { exportCar } from "../../ipfs/car";
import type { Cid } from "../../ipfs/cid";
import { decodeCid } from "../../ipfs/cid-input";
import { SitemintError } from "../../errors";
import { bytesToHex, bytesToUtf8, utf8ToBytes } from "../../text/bytes";
import { Endpoint, EndpointError, type EndpointOptions, type EndpointRequest } from "../endpoint";
import { fetchBlock, fetchCar, hasStatus, type Remote } from "../remote";
import { asObject, parseObject } from "../../http/replies";

export interface UploadOptions {
  source: BlockSource;
  root: Cid;
  /** The bytes of the CAR that have been sent. A retry starts again from 0. */
  onProgress?(progress: { bytes: number }): void;
}

export interface KuboNode extends Remote {
  /** Imports a build and has the node pin it. */
  upload(options: UploadOptions): Promise<void>;
  /** The multiaddrs at which a pinning service can fetch from it. None, if it will not say. */
  addresses(): Promise<string[]>;
}

const MAX_IMPORT_REPLY_BYTES = 2 ** 20;

/** A Kubo node's RPC API. The address may end in `/api/v0`, or be a multiaddr as Kubo prints it. */
export function kuboNode(options: EndpointOptions): KuboNode {
  const endpoint = new Endpoint("Kubo node", /\/api\/v0$/, { ...options, url: fromMultiaddr(options.url) });
  const call = (command: string, query: Record<string, string>, signal?: AbortSignal): EndpointRequest => {
    return { method: "POST", path: `/api/v0/${command}`, query, signal };
  };
  const blocksOf: Remote["blocksOf"] = (root, signal) => fetchCar(endpoint, call("dag/export", { arg: root }, signal));

  async function getBlock(cid: Cid, signal?: AbortSignal): Promise<Uint8Array | undefined> {
    try {
      return await fetchBlock(endpoint, cid, call("block/get", { arg: cid }, signal));
    } catch (error) {
      if (!hasStatus(error, 403, 404, 405)) throw error;
    }
    // A node may be set to allow only import and export. An export's first block is its root.
    for await (const block of blocksOf(cid, signal)) return block.cid === cid ? block.bytes : undefined;
    return undefined;
  }

  return {
    name: endpoint.name,
    blocksOf,

    get: (cid, signal) =>
      getBlock(cid, signal).catch((error: unknown) => {
        if (hasStatus(error, 500) && /not found|could not find/.test((error as Error).message)) return undefined;
        throw error;
      }),

    upload: (upload) =>
      endpoint.retrying(async () => {
        const boundary = bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
        const request = {
          ...call("dag/import", { "pin-roots": "true" }),
          headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
          body: multipartCar(boundary, upload),
        };
        checkImport(endpoint, upload.root, bytesToUtf8(await endpoint.read(request, MAX_IMPORT_REPLY_BYTES)));
      }),

    async addresses() {
      const { Addresses } = await endpoint.json(call("id", {})).catch((error: unknown) => {
        if (error instanceof EndpointError) return { Addresses: [] };
        throw error;
      });
      return Array.isArray(Addresses) ? Addresses.filter((address) => typeof address === "string") : [];
    },
  };
}

async function* multipartCar(boundary: string, upload: UploadOptions): AsyncGenerator<Uint8Array> {
  const disposition = 'Content-Disposition: form-data; name="file"; filename="build.car"';
  yield utf8ToBytes(`--${boundary}\r\n${disposition}\r\nContent-Type: application/octet-stream\r\n\r\n`);
  let bytes = 0;
  for await (const chunk of exportCar(upload)) {
    yield chunk;
    upload.onProgress?.({ bytes: (bytes += chunk.length) });
  }
  yield utf8ToBytes(`\r\n--${boundary}--\r\n`);
}

/** The status is 200 whatever happened. Only a line with our root and no pin error means success. */
function checkImport(endpoint: Endpoint, root: Cid, reply: string): void {
  const lines = reply.split("\n").map(parseObject);
  const pins = lines.flatMap((line) => {
    const pin = asObject(line?.Root);
    return pin ? [{ cid: String(asObject(pin.Cid)?.["/"]), error: pin.PinErrorMsg }] : [];
  });
  const ours = pins.find(({ cid }) => decodeCid(cid) === root);
  const error = ours?.error || lines.find((line) => line?.Type === "error")?.Message;
  if (error) {
    const message = `${endpoint.subject} could not pin ${root}: ${endpoint.credentials.clean(String(error))}.`;
    throw new EndpointError("PinFailed", message, "Check the node's log and its free space.");
  }
  if (ours) return;
  if (pins[0]) {
    const message = `${endpoint.subject} pinned ${endpoint.credentials.clean(pins[0].cid)} and not ${root}.`;
    throw new SitemintError("mismatch", "WrongCid", message, { remedy: "Use another node: this one altered the CAR." });
  }
  throw /^\s*({|$)/.test(reply) ? endpoint.cutShort() : endpoint.unexpected("something that is not JSON");
}

function fromMultiaddr(address: string): string {
  const match = /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(\/https|\/tls\/http|\/tls|\/http)?\/?$/.exec(
    address.trim(),
  );
  if (!match) return address;
  const [, kind, host, port, scheme = "/http"] = match;
  return `${scheme === "/http" ? "http" : "https"}://${kind === "ip6" ? `[${host}]` : host}:${port}`;
}
