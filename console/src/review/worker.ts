import { diffCids, trustlessGateway } from "sitemint/core";

export interface Job {
  gateways: string[];
  from: string | undefined;
  to: string;
}

addEventListener("message", async ({ data: { gateways, from, to } }: MessageEvent<Job>) => {
  try {
    const storage = { gateways: gateways.map((url) => trustlessGateway({ url })) };
    postMessage({ value: await diffCids({ storage, from, to, patches: true }) });
  } catch (error) {
    const { code, message, remedy } = Object(error);
    postMessage({ failure: { code, message: `The build was not reviewed. ${message}`, remedy } });
  }
});
