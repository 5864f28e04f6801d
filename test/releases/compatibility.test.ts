import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { IMMUTABLE, isSameCode } from "../../hardhat/deployment/catalog";
import { Findings } from "../../hardhat/deployment/findings";
import { Records } from "../../hardhat/deployment/records/records";
import { layoutProblems } from "../../hardhat/storage-layout";
import { currentRelease, frozenVersions, readRelease, type Release, RELEASES } from "../../scripts/release/release";
import { breakingChanges, contractSurface } from "../../scripts/release/surface";
import { parseRequest } from "../../src/core/execute/request";
import { readFile, resolvePath } from "../../src/core/ipfs/reader";
import { openStore } from "../../src/node/store/store";
import { parseState } from "../../src/services/watch/state-file";
import { tempDir } from "../support/folders";

const HELLO = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";

describe("Compatibility", () => {
  let current: Release;
  before(async () => (current = await currentRelease(hre)));

  it("has a frozen release to keep to", () => {
    expect(frozenVersions()).to.include("1.0.0");
  });

  for (const version of frozenVersions()) {
    describe(`with ${version}`, () => {
      const frozen = readRelease(version);

      it("keeps every function, event and error of the contracts", () => {
        expect(breakingChanges(contractSurface(frozen.contracts), contractSurface(current.contracts))).to.eql([]);
      });

      it("keeps the code of the contracts that can never be replaced", () => {
        const changed = IMMUTABLE.filter(
          (name) => !isSameCode(frozen.contracts[name].bytecode, current.contracts[name].bytecode),
        );
        // A deployment of these two releases keeps its Forwarder, and is told so.
        expect(changed).to.eql(["1.0.0", "1.1.0"].includes(version) ? ["Forwarder"] : []);
      });

      it("has a Site and a minter whose storage is a safe upgrade", async () => {
        expect(Object.keys(frozen.layout.namespaces!)).to.include("erc7201:sitemint.site.head");
        expect(await layoutProblems(frozen.layout, current.layout)).to.eql([]);
        if (frozen.minterLayout) expect(await layoutProblems(frozen.minterLayout, current.minterLayout!)).to.eql([]);
      });

      it("keeps the library's exports and their types", () => {
        for (const entry of ["library", "core", "testing"] as const) {
          if (frozen[entry]) expect(breakingChanges(frozen[entry], current[entry]!), entry).to.eql([]);
        }
      });

      const { services } = frozen;
      if (services) {
        it("keeps the Action's inputs and outputs, the routes, the metrics and the package's entries", () => {
          expect(services.offers).to.include.members(["action output cid", "watch POST /relay", "console #/"]);
          expect(breakingChanges(services, current.services!)).to.eql([]);
        });
      }

      it("keeps the commands, flags, variables, exit codes and JSON keys", () => {
        expect(frozen.command.offers).to.include.members(["publish --force", "publish --json: cid"]);
        expect(breakingChanges(frozen.command, current.command)).to.eql([]);
      });

      it("keeps the codes of errors and warnings", () => {
        expect(frozen.codes.offers).to.include.members(["ContentRevoked", "FileUnreadable", "NoCommit"]);
        expect(breakingChanges(frozen.codes, current.codes)).to.eql([]);
      });

      it("keeps the operator's tasks, flags and variables", () => {
        expect(frozen.operator.offers).to.include.members(["PARENT_NAME", "mint label <value>"]);
        expect(frozen.operator.demands.mint).to.eql(["label", "to"]);
        expect(breakingChanges(frozen.operator, current.operator)).to.eql([]);
      });

      it("opens its block store", async () => {
        const directory = tempDir();
        cpSync(join(RELEASES, version, "store"), directory, { recursive: true });
        const source = await openStore({ directory });
        const page = await resolvePath({ source, root: HELLO, path: "index.html" });
        expect(String(Buffer.from(await readFile({ source, cid: page!.cid })))).to.equal("hello\n");
      });

      it("opens its deployment records", async () => {
        const directory = tempDir();
        cpSync(join(RELEASES, version, "records"), directory, { recursive: true });
        const [records, findings] = [new Records(directory, 31337), new Findings()];
        await records.load(findings);
        expect(findings.problems).to.eql([]);
        const { args, bytecode, linkedData } = records.get("SiteBeacon");
        expect([args.length, bytecode]).to.eql([2, frozen.contracts.SiteBeacon.bytecode]);
        expect(linkedData).to.include.keys("codeHash", "fromBlock");
      });

      it("reads its signed requests", () => {
        const request = parseRequest(readFileSync(join(RELEASES, version, "request.json")));
        expect(request).to.include({ chainId: 31337, data: "0x1234", gas: 100_000 });
      });

      const state = join(RELEASES, version, "watch-state.json");
      if (existsSync(state)) {
        it("opens its watcher's state", () => {
          const bytes = readFileSync(state);
          const { scope, outbox, spending } = JSON.parse(bytes.toString());
          expect(parseState(bytes, state, scope)).to.deep.include({ outbox, spending });
        });
      }
    });
  }
});
