import { expect } from "chai";
import { WATCHER_METRICS, WATCHER_ROUTES } from "../../../../scripts/release/services";
import { eventually } from "../../../support/http";
import { useWatcher } from "./support";

describe("watch: its routes", () => {
  const scene = useWatcher();

  it("answers on each public route, and gives exactly the public metrics", async () => {
    const { url, relayUrl } = await scene.start({ port: 0, relayPort: 0 });
    const statuses = [];
    for (const route of WATCHER_ROUTES) {
      const [method, path] = route.split(" ");
      statuses.push([route, (await fetch(`${method === "POST" ? relayUrl : url}${path}`, { method })).status]);
    }
    expect(statuses).to.eql([
      ["GET /healthz", 200],
      ["GET /metrics", 200],
      ["POST /relay", 400],
    ]);
    await eventually(async () => {
      const text = await (await fetch(`${url}/metrics`)).text();
      expect(text.match(/(?<=^# TYPE )\w+/gm)).to.have.members(WATCHER_METRICS);
    });
  });
});
