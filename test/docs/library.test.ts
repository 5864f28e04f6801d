import { format } from "node:util";
import { expect } from "chai";
import * as ethers from "ethers";
import { network } from "hardhat";
import * as library from "../../src";
import * as core from "../../src/core";
import { HELLO, HELLO_CID, HELLO_HASH } from "../support/cli";
import { useCommand } from "../support/cli-chain";
import { hashOf } from "../support/fixture";
import { makeFolder, tempDir } from "../support/folders";
import { loadSite, owner } from "../support/library";
import { codeBlocks, readPage } from "../support/markdown";
import { startKubo } from "../support/storage-servers";

const AsyncFunction: any = (async () => undefined).constructor;
const MODULES: Record<string, object> = { sitemint: library, "sitemint/core": core, ethers };

describe("the samples of docs/library.md", () => {
  const { setup } = useCommand();
  const samples = codeBlocks(readPage("docs/library.md")).filter(({ language }) => language === "js");

  /** Runs the sample under a heading with these strings replaced, and gives the lines that it logs. */
  async function run(heading: string, replaced: Record<string, string> = {}, wallet?: object) {
    let code = samples.find((sample) => sample.heading === heading)!.text;
    for (const [written, ours] of Object.entries({ "http://127.0.0.1:8545": setup.url, ...replaced })) {
      code = code.replaceAll(`"${written}"`, JSON.stringify(ours));
    }
    const lines: string[] = [];
    const log = (...values: unknown[]) => lines.push(format(...values));
    const body = code.replace(/^import (\{[^}]*\}) from (".*");/gm, "const $1 = modules[$2];");
    const sample = new AsyncFunction("modules", "console", "process", "window", body);
    await sample(
      MODULES,
      { log, error: log },
      { env: { SITEMINT_PRIVATE_KEY: owner.privateKey } },
      { ethereum: wallet },
    );
    return lines;
  }

  it("each have a test here", () => {
    expect(samples.map(({ heading }) => heading)).to.deep.equal([
      "Read",
      "Write",
      "In a browser",
      "Calling the contracts yourself",
    ]);
  });

  it("read the live build and the history", async () => {
    const { contract } = await loadSite();
    await contract.publish(HELLO_HASH, `0x${"ab".repeat(20)}`);
    expect((await run("Read")).slice(0, 2)).to.deep.equal([
      `ipfs://${HELLO_CID} undefined`,
      `2 released ${"ab".repeat(20)}`,
    ]);
  });

  it("publish a folder, or report why not", async () => {
    const [{ contract }, kubo] = [await loadSite(), await startKubo()];
    const places = { "http://127.0.0.1:5001": kubo.url, blocks: tempDir() };
    try {
      expect((await run("Write", { ...places, dist: makeFolder(HELLO) }))[0]).to.match(/^sent 2 live /);
      expect(await contract.liveContenthash()).to.equal(HELLO_HASH);
      expect((await run("Write", { ...places, dist: tempDir() }))[0]).to.match(/^FolderEmpty /);
    } finally {
      await kubo.close();
    }
  });

  it("roll back through a wallet", async () => {
    const { contract } = await loadSite();
    await contract.publish(hashOf(2), "0x");
    await network.provider.send("hardhat_impersonateAccount", [owner.address]);
    const request = async (call: any) =>
      call.method === "eth_accounts" ? [owner.address] : network.provider.request(call);
    await run("In a browser", {}, { request }).finally(() =>
      network.provider.send("hardhat_stopImpersonatingAccount", [owner.address]),
    );
    expect(await contract.liveVersion()).to.equal(1);
  });

  it("call a contract, and explain its error", async () => {
    await loadSite();
    const [version, explanation] = await run("Calling the contracts yourself");
    expect(version).to.equal("1n");
    expect(explanation).to.match(/^v1 is released, and only the pending/);
  });
});
