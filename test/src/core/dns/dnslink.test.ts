import { expect } from "chai";
import { cloudflareDns } from "../../../../src/core/dns/cloudflare";
import { syncDnslink } from "../../../../src/core/dns/dnslink";
import { parseContenthash } from "../../../../src/core/ipfs/contenthash";
import { expectFailure, HELLO_CID, HELLO_HASH } from "../../../support/cli";
import { useCommand } from "../../../support/cli-chain";
import { CLOUDFLARE_TOKEN, startCloudflare } from "../../../support/cloudflare";
import { failure } from "../../../support/failure";
import { HASHES } from "../../../support/fixture";
import { loadSite, warningCodes } from "../../../support/library";

const NAME = "_dnslink.docs.example.org";
const LIVE = `"dnslink=/ipfs/${HELLO_CID}"`;

describe("DNSLink", () => {
  let server: Awaited<ReturnType<typeof startCloudflare>>;
  const { run, ok } = useCommand();
  const contents = () => server.records.map(({ content }) => content);
  const add = (content: string, name = NAME) =>
    server.records.push({
      id: `old-${server.records.length}`,
      zone: "example.org",
      type: "TXT",
      name,
      content,
      ttl: 1,
    });

  beforeEach(async () => (server = await startCloudflare(["example.org", "app.example.org"])));
  afterEach(() => server.close());

  async function load() {
    const { site, contract, system } = await loadSite();
    await contract.publish(HELLO_HASH, "0x");
    const dns = cloudflareDns({ url: server.url, token: CLOUDFLARE_TOKEN, retryDelayMs: 1 });
    const env = { SITEMINT_CLOUDFLARE: server.url, SITEMINT_CLOUDFLARE_TOKEN: CLOUDFLARE_TOKEN };
    return { contract, system, env, sync: (domain = "docs.example.org") => syncDnslink({ site, domain, dns }) };
  }

  it("adds the record, leaves it when it is right, and only reports under --check", async () => {
    const { env } = await load();
    const args = ["dnslink", "https://Docs.Example.org/", "--json"];
    expectFailure(await run([...args, "--check"], { env }), 5, /does not follow docs\.sites\.eth/);
    expect(server.records).to.be.empty;
    expect((await ok(args, { env })).json).to.deep.include({ record: NAME, version: 2, previous: [], changed: true });
    expect(server.records).to.deep.equal([
      { id: "new-1", zone: "example.org", type: "TXT", name: NAME, content: LIVE, ttl: 60 },
    ]);
    expect((await ok(args, { env })).json.changed).to.equal(false);
  });

  it("keeps one record, in quotes or not, and touches no other text", async () => {
    const { sync } = await load();
    for (const content of ["dnslink=/ipfs/old", '"v=other"', '"dnslink=/ipns/" "old.example"']) add(content);
    add("dnslink=/ipfs/theirs", "_dnslink.example.org");
    expect((await sync()).previous).to.deep.equal(["dnslink=/ipfs/old", "dnslink=/ipns/old.example"]);
    expect(contents()).to.deep.equal([LIVE, '"v=other"', "dnslink=/ipfs/theirs"]);
  });

  it("finds the nearest zone, and writes a name in Punycode", async () => {
    await (await load()).sync("Bücher.app.example.org.");
    expect(server.records[0]).to.include({ zone: "app.example.org", name: "_dnslink.xn--bcher-kva.app.example.org" });
  });

  it("passes over a pending zone for an active one, until it is active itself", async () => {
    const { sync } = await load();
    server.pending.add("app.example.org");
    expect((await sync("app.example.org")).warnings).to.be.empty;
    server.pending.clear();
    await sync("app.example.org");
    expect(server.records.map(({ zone }) => zone)).to.deep.equal(["example.org", "app.example.org"]);
  });

  it("warns when the only zone is pending, also where the record is right", async () => {
    const { env, sync } = await load();
    server.pending.add("example.org");
    expect([warningCodes(await sync()), contents()]).to.deep.equal([["ZoneNotActive"], [LIVE]]);
    const { stderr } = await ok(["dnslink", "docs.example.org", "--check"], { env });
    expect(stderr).to.include("the zone example.org as pending");
  });

  const OFFLINE: Record<string, (loaded: any) => Promise<unknown>> = {
    "has its live build revoked": ({ contract }) => contract.revokeBuild(2),
    "is blocked": ({ system }) => system.router.setSiteBlocked(1, true),
    "is burned": ({ system, contract }) => system.router.connect(contract.runner).burn(1),
  };
  for (const [what, takeOffline] of Object.entries(OFFLINE)) {
    it(`removes the record of a site that ${what}`, async () => {
      const loaded = await load();
      add(LIVE);
      await takeOffline(loaded);
      expect(await loaded.sync()).to.include({ value: undefined, changed: true });
      expect(server.records).to.be.empty;
    });
  }

  it("names IPNS, and leaves no older build in place of one that it cannot name", async () => {
    const { contract, sync } = await load();
    await contract.publish(parseContenthash("ipns://app.example.net").hex, "0x");
    expect((await sync()).value).to.equal("dnslink=/ipns/app.example.net");
    await contract.publish(HASHES.arweave, "0x");
    expect([warningCodes(await sync()), contents()]).to.deep.equal([["DnslinkUnsupported"], []]);
  });

  it("outlasts a 429 and a lost answer, and believes no 200", async () => {
    const { sync } = await load();
    server.fault = "pin-error";
    expect((await failure(sync(), "EndpointRefused")).message).to.include("DNS Validation Error");
    server.fault = "swallow";
    await failure(sync(), "DnslinkNotSet");
    for (const fault of ["429", "cut-upload"]) {
      Object.assign(server, { fault, faultCount: 1 }).records.length = 0;
      await sync();
      expect([server.faultCount < 1, contents()]).to.deep.equal([true, [LIVE]]);
    }
  });

  it("explains a wrong domain, zone or token, and never shows the token", async () => {
    const { env } = await load();
    for (const domain of ["docs", "lantern.eth", "a.example.org/b", "127.0.0.1", "a b.org"]) {
      expectFailure(await run(["dnslink", domain], { env }), 2, /is not a DNS domain/);
    }
    expectFailure(await run(["dnslink", "example.net"], { env }), 2, /reaches no zone/);
    const withToken = (token?: string) =>
      run(["dnslink", "example.org"], { env: { ...env, SITEMINT_CLOUDFLARE_TOKEN: token } });
    expectFailure(await withToken(), 2, /Set SITEMINT_CLOUDFLARE_TOKEN/);
    expectFailure(await withToken("SECRET-no"), 4, /Authentication error: …\. Check the token/);
  });
});
