import { Endpoint, EndpointError, hasStatus, pathSegment } from "../../http/endpoint";
import { asObject, explanationIn } from "../../http/replies";
import type { Cid } from "../../ipfs/cid";
import { decodeCid } from "../../ipfs/cid-input";
import { checkCid, pinFailed, type Provider, type ProviderOptions, type StoreOptions } from "../provider";
import { uploadInChunks } from "../tus";
import type { Car } from "../upload";
import { carProvider } from "./car-provider";

export const PINATA_API = "https://api.pinata.cloud";
const UPLOADS = "https://uploads.pinata.cloud";

/** Pinata takes chunks of under 50 MB. A CAR that is larger than one goes by tus, and so can resume. */
const CHUNK_BYTES = 2 ** 25;
const FILES = "/v3/files";

/** Pinata's Files API, with a JWT. An address other than its own stands for both of its hosts. It gives no blocks. */
export function pinata(options: ProviderOptions): Provider {
  const at = (url: string): Endpoint => new Endpoint("Pinata API", /\/v3(\/files)?$/, { ...options, url });
  const api = at(options.url);
  const uploads = api.name === PINATA_API ? at(UPLOADS) : api;

  async function fileIds(root: Cid, signal?: AbortSignal): Promise<string[]> {
    const { data } = await api.get({ path: `${FILES}/public`, query: { cid: root }, signal });
    if (!asObject(data)) throw api.unexpected("something that is not a list of files");
    const files = [asObject(data)?.files].flat().map(asObject);
    return files.flatMap((file) => (decodeCid(String(file?.cid)) === root ? [String(file?.id)] : []));
  }

  async function upload(car: Car, { root, name = root, signal }: StoreOptions): Promise<void> {
    const fields = { network: "public", car: "true" };
    if (car.length > CHUNK_BYTES) {
      const metadata = { filename: name, ...fields };
      const last = await uploadInChunks(uploads, { path: FILES, car, metadata, chunkBytes: CHUNK_BYTES, signal });
      // It is missing if the last chunk's answer was lost, and then the listing alone confirms the CID.
      if (last.header("upload-cid")) checkCid(uploads, root, last.header("upload-cid"));
      return;
    }
    const post = (): Promise<Record<string, unknown>> =>
      uploads.json({ path: FILES, signal, ...car.form({ name, ...fields }) });
    const reply = await uploads.retrying(post, signal);
    if (reply.error) throw pinFailed(uploads, root, explanationIn(JSON.stringify(reply)), "Look at the account.");
    checkCid(uploads, root, asObject(reply.data)?.cid);
  }

  return carProvider(api, options, {
    upload: (car, job) => upload(car, job).catch(explainPlan),
    status: async (root, signal) => ((await fileIds(root, signal)).length > 0 ? "pinned" : "unlisted"),
    remedy: "Pinata checks a CAR after it has taken it, and may have dropped this one. Look at the account.",
    async remove(root, signal) {
      const ids = await fileIds(root, signal);
      for (const id of ids) await api.delete(`${FILES}/public/${pathSegment(id)}`, signal);
      return ids.length > 0;
    },
  });
}

function explainPlan(error: unknown): never {
  if (!hasStatus(error, 402, 403) || !/paid|plan|upgrade/i.test((error as Error).message)) throw error;
  const remedy = "Pinata takes CAR files only on a paid plan. Upgrade, or use another provider.";
  throw new EndpointError("PlanLacksFeature", (error as Error).message, remedy);
}
