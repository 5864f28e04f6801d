import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Wallet, ZeroAddress } from "ethers";
import { deployments } from "hardhat";
import { type DeploymentRecord, Records } from "../../hardhat/deployment/records/records";
import { signRequest } from "../../src/core/execute/request";
import { packFolder } from "../../src/node/folder/pack";
import { openStore } from "../../src/node/store/store";

/**
 * Writes what this release's users keep on disk, for every later release to open: a block store that holds a folder
 * with an `index.html` of "hello\n", a signed request, a watcher's state, and the beacon's record from a deployment
 * on a local chain.
 */
export async function writeSamples(directory: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sitemint-sample-"));
  try {
    writeFileSync(join(folder, "index.html"), "hello\n");
    await packFolder({ folder, store: await openStore({ directory: join(directory, "store") }) });
  } finally {
    rmSync(folder, { recursive: true });
  }

  const signer = Wallet.createRandom();
  const call = { from: signer.address, to: ZeroAddress, data: "0x1234", gas: 100_000 };
  const request = await signRequest(signer, { chainId: 31337, forwarder: ZeroAddress, nonce: 0, deadline: 1, ...call });
  writeFileSync(join(directory, "request.json"), `${JSON.stringify(request, null, 2)}\n`);

  copyFileSync(join(__dirname, "watch-state.json"), join(directory, "watch-state.json"));

  const beacon = (await deployments.run()).SiteBeacon as unknown as DeploymentRecord;
  // Its metadata holds the whole source of a dependency.
  new Records(join(directory, "records"), 31337).save("SiteBeacon", { ...beacon, metadata: undefined });
}
