import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { EnsPlugin, JsonRpcProvider, Network } from "ethers";
import { ENS_REGISTRY } from "../../src/core/chain/ens/abi";
import { connect } from "../../src/core/chain/rpc/connect";
import { findCollection, findSite } from "../../src/core/site/find";
import { signerFromKey } from "../../src/node/keys";
import { count, size } from "../../src/cli/print/format";
import type { Output, Warning } from "../../src/cli/print/output";
import { bold, fields, indent } from "../../src/cli/print/text";
import { parseCid } from "../../src/core/ipfs/cid-input";
import { openStore } from "../../src/node/store/store";
import { serve } from "../../src/services/gateway/serve";
import { mint, publish } from "../../src/node/publish/publish";
import { registerName, serveDemo } from "./demo";
import { startLocalChain } from "./local-chain";
import { nextSteps } from "./next-steps";
import type { StartOptions } from "./setup";

export async function launch({ folder, label, port }: StartOptions, scratch: string, output: Output): Promise<void> {
  // With a fee, the deploy scripts open minting to all.
  process.env.MINT_FEE = "0.01";
  const { rpcUrl, router, publicResolver, privateKey } = await startLocalChain(() => {
    output.progress("Compiling the contracts, which takes a minute or two the first time");
  });
  const chain = await connect({ rpcUrl });
  const collection = await findCollection({ chain, parent: router });
  const { parent } = collection;
  output.done(`Deployed ENS and Sitemint on a local chain, under ${parent}`);

  const via = { mode: "send", signer: signerFromKey(privateKey) } as const;
  const { name } = await mint({ collection, label, via });
  const site = await findSite({ chain, site: name });
  output.done(`Minted ${name} as token ${site.tokenId}`);

  output.progress("Publishing");
  const directory = join(scratch, "store");
  const storage = { store: await openStore({ directory }) };
  const onWarning = (warning: Warning): void => output.warn(warning);
  const build = await publish({ site, source: folder, storage, commit: "", via, onWarning });
  const { contenthash, version, files = 0, bytes = 0 } = build;
  output.done(`Published ${count(files, "file")}, ${size(bytes)}, as version ${version}`);

  const resolved = await resolveWithEthers(rpcUrl, chain.chainId, name);
  if (!resolved || parseCid(resolved) !== contenthash.cid) throw new Error(`ethers resolves ${name} to ${resolved}`);
  output.done(`A stock ethers client resolves ${name} to that build`);

  let announced = false;
  const gateway = await serve({
    chain,
    parent,
    storage,
    port,
    onEvent: ({ message }) => announced && output.note(message),
  });
  const host = `${label}.localhost:${gateway.port}`;
  await confirmServed(gateway.port, host);

  output.progress("Preparing the console");
  const ownName = await registerName(chain, "demo", publicResolver);
  const siteUrl = `http://<name>.localhost:${gateway.port}`;
  const [url, tampered] = await serveDemo({ site, folder, storage, rpcUrl, scratch, siteUrl });
  output.done(`Published a tampered version ${tampered} with a stolen CI key. It waits for review`);

  const steps = nextSteps(scratch, {
    SITEMINT_RPC_URL: rpcUrl,
    SITEMINT_PARENT: parent,
    SITEMINT_SITE: name,
    SITEMINT_STORE: directory,
    SITEMINT_PRIVATE_KEY: privateKey,
  });
  const summary = fields([
    ["Site", name],
    ["Contract", site.address],
    ["CID", contenthash.cid],
    ["Chain", rpcUrl],
    ["Open", bold(`http://${host}`)],
    ["Console", bold(url)],
  ]);
  const review = [
    "See what the thief added, and veto it as the demo Guardian:",
    ...indent([bold(`${url}#/site/${name}/v${tampered}`)]),
    `There the demo Buyer can buy a site, and the demo Owner can link ${ownName}.`,
  ];
  output.report({
    json: {},
    lines: ["", ...indent(summary), "", ...review, "", ...steps, "", "Ctrl-C stops and discards it all."],
  });
  announced = true;
}

/** Node cannot look up `*.localhost`, as browsers and curl do. */
async function confirmServed(port: number, host: string): Promise<void> {
  const request = get({ host: "127.0.0.1", port, headers: { host }, agent: false });
  const [response] = (await once(request, "response")) as [IncomingMessage];
  response.resume();
  if (response.statusCode !== 200) throw new Error(`http://${host} answers with HTTP ${response.statusCode}`);
}

/** Resolves a name with no code of ours. ethers is told only where this chain's ENS registry is. */
async function resolveWithEthers(rpcUrl: string, chainId: number, name: string): Promise<string | undefined> {
  const network = new Network("local", chainId).attachPlugin(new EnsPlugin(ENS_REGISTRY, chainId));
  const provider = new JsonRpcProvider(rpcUrl, network, { staticNetwork: network });
  try {
    return (await (await provider.getResolver(name))?.getContentHash()) ?? undefined;
  } finally {
    provider.destroy();
  }
}
