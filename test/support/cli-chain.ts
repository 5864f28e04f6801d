import { expect } from "chai";
import type { Wallet } from "ethers";
import hre from "hardhat";
import { type CliOptions, declaredKeys, sitemint } from "./cli";
import { tempDir } from "./folders";

export interface RunOptions extends CliOptions {
  as?: Pick<Wallet, "privateKey">;
}

/** Serves Hardhat's network for the suite that calls this, and runs the command on `docs.sites.eth` there. */
export function useCommand() {
  let server: any;
  const setup = { url: "", store: "" };
  before(async () => {
    server = await hre.run("node:create-server", { hostname: "127.0.0.1", port: 0, provider: hre.network.provider });
    setup.url = `http://127.0.0.1:${(await server.listen()).port}`;
  });
  beforeEach(() => void (setup.store = tempDir()));
  after(() => {
    const closing = server.close();
    server._httpServer.closeAllConnections();
    return closing;
  });

  function run(args: string[], { as, env, ...options }: RunOptions = {}) {
    const variables = { SITEMINT_RPC_URL: setup.url, SITEMINT_SITE: "docs.sites.eth", SITEMINT_STORE: setup.store };
    return sitemint(args, { ...options, env: { ...variables, SITEMINT_PRIVATE_KEY: as?.privateKey, ...env } });
  }

  /** Fails the test unless the command succeeds, and its JSON, if any, has exactly the keys that its definition gives. */
  async function ok(args: string[], options?: RunOptions) {
    const result = await run(args, options);
    expect(result.code, result.stderr).to.equal(0);
    if (args.includes("--json")) expect(result.json).to.have.keys(declaredKeys(args, result.json.outcome));
    return result;
  }

  return { setup, run, ok };
}
