import { expect } from "chai";
import { pinningService } from "../../../../src/core/storage/providers/pinning";
import { failure } from "../../../support/failure";
import { startPinningService } from "../../../support/storage-servers";

const root = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";
const token = "SECRET-token";

describe("a pinning service", () => {
  let server: Awaited<ReturnType<typeof startPinningService>>;
  const service = (options = {}) => pinningService({ url: server.url, token, pollMs: 1, retryDelayMs: 1, ...options });
  beforeEach(async () => (server = await startPinningService({ token })));
  afterEach(() => server.close());

  it("is asked once and watched until it has pinned", async () => {
    const statuses: string[] = [];
    const pin = { name: "docs", origins: ["/ip4/127.0.0.1/tcp/4001"] };
    await service({ url: `${server.url}/pins/` }).pin({ root, ...pin, onStatus: (status) => statuses.push(status) });
    expect(statuses).to.deep.equal(["queued", "pinning", "pinned"]);
    await service().pin({ root });
    expect(server.pins.map((request) => request.pin)).to.deep.equal([{ cid: root, ...pin }]);
  });

  it("takes up a request that an earlier run gave up waiting for", async () => {
    expect((await failure(service({ waitMs: 0 }).pin({ root }), "EndpointTimeout")).message).to.include("queued");
    await service().pin({ root });
    expect(server.pins.map(({ status }) => status)).to.deep.equal(["pinned"]);
  });

  it("is not asked twice when the answer to the first request was lost", async () => {
    Object.defineProperty(server, "fault", { get: () => (server.pins.length > 0 ? "cut" : undefined) });
    server.faultCount = 1;
    await service().pin({ root });
    expect([server.faultCount < 1, server.pins.length]).to.deep.equal([true, 1]);
  });

  it("reports a failed pin with its reason, and is asked afresh the next time", async () => {
    server.fault = "pin-error";
    expect((await failure(service().pin({ root }), "PinFailed")).message)
      .to.include(server.url)
      .and.include("no providers");
    server.fault = undefined;
    await service().pin({ root });
    expect(server.pins.map(({ status }) => status)).to.deep.equal(["failed", "pinned"]);
  });

  it("reports another CID, a lack of funds, a bad token and silence", async () => {
    server.fault = "other-cid";
    await failure(service().pin({ root }), "WrongCid");
    server.fault = "no-funds";
    expect((await failure(service().pin({ root }), "EndpointRefused")).remedy).to.include("funds");
    const { message } = await failure(service({ token: "SECRET-wrong" }).pin({ root }), "EndpointRefused");
    expect(message).to.include("UNAUTHORIZED").and.not.include("SECRET");
    server.fault = "silence";
    await failure(service({ timeoutMs: 30 }).pin({ root }), "EndpointTimeout");
  });

  it("is watched on for a while when it does not yet know of a new pin", async () => {
    Object.assign(server, { fault: "late", faultCount: 3 });
    await service().pin({ root });
    server.faultCount = Infinity;
    server.pins.length = 0;
    expect((await failure(service().pin({ root }), "PinFailed")).message).to.include("lost the request");
  });

  it("is tried again after a 429", async () => {
    Object.assign(server, { fault: "429", faultCount: 2 });
    await service().pin({ root });
    expect(server.pins.map(({ status }) => status)).to.deep.equal(["pinned"]);
  });
});
