import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import {
  concat,
  Contract,
  EnsPlugin,
  id,
  JsonRpcProvider,
  keccak256,
  namehash,
  Network,
  toQuantity,
  ZeroHash,
  zeroPadValue,
} from "ethers";
import hre from "hardhat";
import { Artifacts } from "hardhat/internal/artifacts";
import { formatError } from "../../hardhat/deployment/findings";
import { runDeployment, type DeployStep } from "../../hardhat/deployment/run";
import type { Session } from "../../hardhat/deployment/session";
import type { DeployTarget } from "../../hardhat/deployment/target";
import type { Variables } from "../../hardhat/variables";
import { SitemintError } from "../../src/core/errors";
import { type Job, JOBS } from "../../tasks/actions";
import { type Anvil, mined, startAnvil } from "./anvil";
import { tempDir } from "./folders";
import { ROOT, spawnHardhat } from "./hardhat-process";
import { operatorProject, sharedCache } from "./operator-project";
import { release } from "./releases";
import { type RpcProxy, startRpcProxy } from "./rpc-proxy";
import { deployArtifact, deploySafe, type Safe } from "./safe";

export const NAME = "lantern.eth";
export const NODE = namehash(NAME);
export const DAY = 24 * 60 * 60;

const REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";
const REGISTRAR = "0x57f1887a8BF19b14fC0dF6Fd9B2acc9Af147eA85";

const COMPILING = ["deploy", "preflight", "status", "upgrade:cancel", "upgrade:restore"];

const load = createRequire(__filename);

export async function runDeployScripts(session: Session) {
  const folder = join(ROOT, "deploy");
  for (const script of readdirSync(folder).sort())
    await (load(join(folder, script)).default as DeployStep).action(session);
}

interface RunOptions {
  variables?: Variables;
  /** An artifacts folder from `release`. */
  build?: string;
}

/**
 * anvil as chain 1, with the real ENS registry at its mainnet address and a real Safe. The deployer owns the parent,
 * which has records of its own on the real public resolver. A double of the registrar gives it a year to live.
 */
export class Rehearsal {
  anvil!: Anvil;
  proxy!: RpcProxy;
  safe!: Safe;
  ens!: Contract;
  publicResolver!: Contract;
  registrar!: Contract;
  dir!: string;
  private build!: string;

  get provider() {
    return this.anvil.provider;
  }

  get deployer() {
    return this.anvil.wallets[1]!;
  }

  get stranger() {
    return this.anvil.wallets[4]!;
  }

  async start() {
    this.anvil = await startAnvil();
    this.proxy = await startRpcProxy(this.anvil.url);
    this.build = await release();
    this.dir = tempDir();
    const [root, , ...others] = this.anvil.wallets;
    const published = (path: string) => JSON.parse(readFileSync(require.resolve(`@ensdomains/${path}.json`), "utf8"));
    const registry = published("ens/build/contracts/ENSRegistry");
    await this.provider.send("anvil_setCode", [REGISTRY, registry.deployedBytecode]);
    const rootOwner = keccak256(concat([ZeroHash, ZeroHash]));
    await this.provider.send("anvil_setStorageAt", [REGISTRY, rootOwner, zeroPadValue(root!.address, 32)]);
    this.ens = new Contract(REGISTRY, registry.abi, root);
    this.publicResolver = await deployArtifact(published("resolver/build/contracts/PublicResolver"), root!, REGISTRY);

    await mined(this.ens.setSubnodeOwner!(ZeroHash, id("eth"), root));
    await mined(this.ens.setSubnodeRecord!(namehash("eth"), id("lantern"), root, this.publicResolver, 0));
    await mined(this.publicResolver["setAddr(bytes32,address)"]!(NODE, this.stranger));
    await mined(this.publicResolver.setText!(NODE, "url", "https://lantern.example"));
    await this.giveParentTo(this.deployer.address);
    this.registrar = await this.place("RegistrarDouble", REGISTRAR);
    await this.expireIn(365 * DAY);
    this.safe = await deploySafe(others.slice(0, 2));
  }

  async stop() {
    this.proxy?.close();
    await this.anvil?.stop();
  }

  /** Puts a double's code at a fixed address. */
  async place(name: string, address: string) {
    const { abi, deployedBytecode } = await hre.artifacts.readArtifact(name);
    await this.provider.send("anvil_setCode", [address, deployedBytecode]);
    return new Contract(address, abi, this.anvil.wallets[0]);
  }

  giveParentTo(owner: unknown) {
    return mined(this.ens.setSubnodeOwner!(namehash("eth"), id("lantern"), owner));
  }

  async expireIn(seconds: number) {
    const { timestamp } = (await this.provider.getBlock("latest"))!;
    await mined(this.registrar.setExpiry!(id("lantern"), timestamp + seconds));
  }

  async passTime(seconds: number) {
    await this.provider.send("evm_increaseTime", [seconds]);
    await this.provider.send("evm_mine", []);
  }

  /** How many transactions the deployer has sent, mined or not. */
  nonce() {
    return this.provider.getTransactionCount(this.deployer, "pending");
  }

  path(file: string) {
    return join(this.dir, "mainnet", file);
  }

  record(name: string) {
    return JSON.parse(readFileSync(this.path(`${name}.json`), "utf8"));
  }

  contract(name: string, signer = this.stranger) {
    const { address, abi } = this.record(name);
    return new Contract(address, abi, signer) as any;
  }

  safeFiles() {
    const files = existsSync(this.dir) ? readdirSync(this.dir) : [];
    return files.filter((file) => file.endsWith(".safe.json")).map((file) => join(this.dir, file));
  }

  /** Has the Safe execute the file that a run's output names. */
  async sign({ output }: { output: string }, safe = this.safe) {
    const [, path] = /Safe Transaction Builder file: (.*)/.exec(output) ?? [];
    if (!path) throw new Error(`No Safe file in:\n${output}`);
    return safe.execute(path);
  }

  /** Has the Safe schedule a call by hand, with no salt. */
  async schedule(to: string, data: string) {
    const { schedule } = this.contract("Timelock");
    await this.safe.call([await schedule.populateTransaction(to, 0, data, ZeroHash, ZeroHash, 7 * DAY)]);
  }

  variables(overrides?: Variables): Variables {
    return {
      MAINNET_RPC_URL: this.proxy.url,
      DEPLOYER_PRIVATE_KEY: this.deployer.privateKey,
      PARENT_NAME: NAME,
      ADMIN_ADDRESS: this.safe.address,
      DEPLOYMENTS_DIR: this.dir,
      ...overrides,
    };
  }

  /** Runs the deploy scripts in this process, which spares the seconds that Hardhat takes to start. */
  deploy(options?: RunOptions) {
    return this.run(options, (target) => runDeployment(target, runDeployScripts));
  }

  /** Runs a task in this process. */
  task(job: Job, args: object = {}, options?: RunOptions) {
    return this.run(options, (target) => JOBS[job](target, args as never));
  }

  /** Runs `hardhat <args> --network mainnet` as an operator does, but with no terminal. */
  hardhat(args: string[], { variables, build, project = this.project(build) }: RunOptions & { project?: string } = {}) {
    const flags = COMPILING.includes(args[0]!) ? ["--no-compile"] : [];
    return spawnHardhat([...args, ...flags, "--network", "mainnet"], this.variables(variables), project);
  }

  project(build = this.build) {
    return operatorProject(build);
  }

  /** A stock client, which knows nothing of Sitemint. */
  client(universalResolver?: string) {
    const network = new Network("rehearsal", 1).attachPlugin(new EnsPlugin(REGISTRY, 1, universalResolver));
    return new JsonRpcProvider(this.anvil.url, network, { staticNetwork: network, cacheTimeout: -1, batchMaxCount: 1 });
  }

  private async run(
    { variables: overrides, build = this.build }: RunOptions = {},
    work: (target: DeployTarget) => Promise<void>,
  ) {
    const lines: string[] = [];
    const variables = this.variables(overrides);
    try {
      await work({
        network: "mainnet",
        live: true,
        chainId: 1,
        endpoint: this.proxy.intercept ? this.proxy.url : this.anvil.url,
        variables,
        deploymentsDir: this.dir,
        artifacts: new Artifacts(build),
        cacheDir: sharedCache(),
        log: (line) => lines.push(line),
      });
      return { error: undefined, output: lines.join("\n") };
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      return { error: error.code, output: [...lines, formatError(error)].join("\n") };
    }
  }
}

const STAGES = { empty: new Rehearsal(), deployed: new Rehearsal() };
const preparedRecords = new Map<Rehearsal, string>();

/** Suites share one chain for each stage. Every test starts from that stage's state and records. */
export function useRehearsal(stage: keyof typeof STAGES) {
  const rehearsal = STAGES[stage];
  let snapshot: string;
  before(async function () {
    if (preparedRecords.has(rehearsal)) return;
    // Under --parallel each file has a root suite of its own, while this module is loaded once.
    let root = this.test!.parent!;
    while (root.parent) root = root.parent;
    root.afterAll(() => {
      preparedRecords.delete(rehearsal);
      return rehearsal.stop();
    });
    await rehearsal.start();
    // Either one analyses Site, which blocks this process for too long to happen in the middle of a test.
    await succeeded(stage === "deployed" ? rehearsal.deploy() : rehearsal.task("preflight"));
    preparedRecords.set(rehearsal, rehearsal.dir);
  });
  beforeEach(async () => {
    snapshot = await rehearsal.provider.send("evm_snapshot", []);
    cpSync(preparedRecords.get(rehearsal)!, (rehearsal.dir = tempDir()), { recursive: true });
  });
  afterEach(async () => {
    rehearsal.proxy.intercept = undefined;
    await rehearsal.provider.send("anvil_dropAllTransactions", []);
    await rehearsal.provider.send("evm_setAutomine", [true]);
    await rehearsal.provider.send("evm_revert", [snapshot]);
    // A snapshot does not hold the fee of the next block.
    await rehearsal.provider.send("anvil_setNextBlockBaseFeePerGas", [toQuantity(10 ** 9)]);
    await rehearsal.provider.send("evm_mine", []);
  });
  return rehearsal;
}

/** Fails unless the command ended with exit code 1 and a message, as opposed to a crash. Gives its output. */
export async function failed(running: ReturnType<Rehearsal["hardhat"]>): Promise<string> {
  const { error, output } = await running;
  if (error !== 1 || !output.includes("Error in plugin sitemint")) throw new Error(`Ended with ${error}:\n${output}`);
  return output;
}

/** Fails with the run's output unless it succeeded. */
export async function succeeded<T extends { error: unknown; output: string }>(running: Promise<T>): Promise<T> {
  const result = await running;
  if (result.error) throw new Error(`Failed with ${result.error}:\n${result.output}`);
  return result;
}
