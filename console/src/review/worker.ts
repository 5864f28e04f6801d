import { diffCids, trustlessGateway } from "sitemint/core";

export interface Job {
  gateways: string[];
  from: string | undefined;
  to: string;
  /** A bundle that holds its own commit's hash has no new address. */
  commits: { from?: string; to?: string };
}

addEventListener("message", async ({ data: { gateways, ...builds } }: MessageEvent<Job>) => {
  try {
    const storage = { gateways: gateways.map((url) => trustlessGateway({ url })) };
    postMessage({ value: await diffCids({ storage, ...builds, patches: true }) });
  } catch (error) {
    const { code, message, remedy } = Object(error);
    postMessage({ failure: { code, message: `The build was not reviewed. ${message}`, remedy } });
  }
});
