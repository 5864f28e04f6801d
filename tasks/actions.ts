import { HardhatPluginError } from "hardhat/plugins";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { formatError, invalidFlag } from "../hardhat/deployment/findings";
import { afterPreflight, runScripts } from "../hardhat/deployment/run";
import { type DeployTarget, redactorFor, targetOf } from "../hardhat/deployment/target";
import { readVariablesLeniently } from "../hardhat/variables";
import { SitemintError } from "../src/core/errors";
import { fileError } from "../src/node/fs-errors";
import { mint, setFee, setReserved, withdrawFees } from "./minting";
import { setBlocked, setPaused } from "./moderation";
import { changeRole, handOver, listRoles } from "./roles";
import { status } from "./status";
import { cancelUpgrade, restoreLogic, resumeUpgrades } from "./upgrades";
import { verifySources } from "./verify/sources";

export const JOBS = {
  preflight: (target) =>
    afterPreflight(target, ({ findings: { warnings } }) =>
      target.log(`The checks pass${warnings.length > 0 ? ", but read the warnings above" : ""}. Nothing was sent.`),
    ),
  status,
  mint,
  "minter:fee": setFee,
  "minter:reserve": (target, args) => setReserved(target, args, true),
  "minter:release": (target, args) => setReserved(target, args, false),
  "minter:withdraw": withdrawFees,
  roles: listRoles,
  "roles:grant": (target, args) => changeRole(target, args, "grantRole"),
  "roles:revoke": (target, args) => changeRole(target, args, "revokeRole"),
  "hand-over": handOver,
  block: (target, args) => setBlocked(target, args, true),
  unblock: (target, args) => setBlocked(target, args, false),
  pause: (target) => setPaused(target, true),
  unpause: (target) => setPaused(target, false),
  "upgrade:cancel": cancelUpgrade,
  "upgrade:restore": restoreLogic,
  "upgrade:resume": resumeUpgrades,
  "verify-sources": verifySources,
} satisfies Record<string, (target: DeployTarget, args: never) => Promise<void>>;

export type Job = keyof typeof JOBS;

interface DeployArguments {
  log?: boolean;
  write?: boolean;
  reset?: boolean;
  watch?: boolean;
  gasprice?: string;
  maxfee?: string;
  priorityfee?: string;
  /** Only `hardhat node` has this flag. */
  noReset?: boolean;
}

type Next = (args: object) => Promise<unknown>;

export async function runJob(hre: HardhatRuntimeEnvironment, job: Job, args: { noCompile?: boolean }): Promise<void> {
  // Only the jobs that compare the chain with the source have this flag, and so need a build.
  if (args.noCompile === false) await hre.run("compile", { quiet: true });
  await withPluginErrors(hre, () => JOBS[job](withRedactedLog(targetOf(hre)), args as never));
}

/** Refuses the flags of hardhat-deploy that would lose a live network's records or get round the fee cap. */
export async function guardDeploy(hre: HardhatRuntimeEnvironment, args: DeployArguments, next: Next): Promise<unknown> {
  await withPluginErrors(hre, async () => {
    const feeFlag = (["gasprice", "maxfee", "priorityfee"] as const).find((flag) => args[flag] !== undefined);
    if (feeFlag) throw invalidFlag(`--${feeFlag} is not used: fees follow the market.`, "Cap them with MAX_FEE_GWEI.");
    if (!hre.network.live) return;
    if (args.watch) throw invalidFlag("--watch would spend ether at every edit.", "Use it on a local network.");
    if (args.reset || args.write === false) {
      const message = `${args.reset ? "--reset" : "--write false"} would lose records, and the next run would deploy again.`;
      throw invalidFlag(message, "To start afresh, set DEPLOYMENTS_DIR to another folder.");
    }
  });
  return next(args);
}

export function runDeploy(hre: HardhatRuntimeEnvironment, args: DeployArguments, next: Next): Promise<void> {
  return withPluginErrors(hre, async () => {
    const target = withRedactedLog(targetOf(hre));
    if (!args.log) target.log = () => undefined;
    if (args.write) target.deploymentsDir = hre.config.paths.deployments;
    // Other commands reach the chain of `hardhat node` as localhost.
    if (args.noReset !== undefined) target.network = "localhost";
    // The session follows pending transactions in a way that survives a kill. The plugin's way asks at a terminal.
    await runScripts(target, () => next({ ...args, pendingtx: false }));
  });
}

function withRedactedLog(target: DeployTarget): DeployTarget {
  const hide = redactorFor(target.variables);
  return { ...target, log: (line) => target.log(hide(line)) };
}

/** Hardhat prints a plugin's error as a message, and any other with its stack and properties, secrets included. */
async function withPluginErrors<T>(hre: HardhatRuntimeEnvironment, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (thrown) {
    const hide = redactorFor(readVariablesLeniently(hre.config.paths.root));
    const error = fileError(thrown, "write", (thrown as NodeJS.ErrnoException).path ?? "the records") as Error;
    if (error instanceof SitemintError) throw new HardhatPluginError("sitemint", hide(formatError(error)));
    // For --show-stack-traces.
    const origin = Object.assign(new Error(), { stack: hide(error.stack ?? error.message) });
    throw new HardhatPluginError("sitemint", hide(error.message), origin);
  }
}
