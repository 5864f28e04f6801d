import { type Endpoint, EndpointError, hasStatus, ignoreUnclearReply } from "../../http/endpoint";
import type { Cid } from "../../ipfs/cid";
import { type Provider, type ProviderOptions, type StoreOptions, untilPinned } from "../provider";
import { Car } from "../upload";

/** What differs among the services that take a build as one CAR. */
export interface CarService extends Pick<Provider, "remove" | "remote"> {
  /** Returns once the service has confirmed the build's CID. */
  upload(car: Car, job: StoreOptions): Promise<void>;
  /** `pinned`, or a word for any other state. It throws `pinFailed` if the service has given up. */
  status(root: Cid, signal?: AbortSignal): Promise<string>;
  /** What to advise if the service takes the upload and never lists it. */
  remedy: string;
}

/** A provider that uploads a CAR, and then waits until the service lists it as pinned. */
export function carProvider(endpoint: Endpoint, options: ProviderOptions, service: CarService): Provider {
  const { upload, status, remedy, remove, remote } = service;
  return {
    name: endpoint.name,
    takes: "car",
    secrets: endpoint.secrets,
    remove,
    remote,

    async store(job): Promise<undefined> {
      const { root, signal } = job;
      const car = await Car.of(job);
      await upload(car, job);
      await untilPinned(endpoint, { ...options, root, bytes: car.length, remedy, signal }, () =>
        status(root, signal).catch((error: unknown) => {
          if (hasStatus(error, 401, 403)) throw error;
          return ignoreUnclearReply(error) ?? "unlisted";
        }),
      );
    },

    async holds(root, signal) {
      try {
        return (await status(root, signal)) === "pinned";
      } catch (error) {
        if (error instanceof EndpointError && error.code === "PinFailed") return false;
        throw error;
      }
    },
  };
}
