import { subtask, task } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import type * as Actions from "./actions";
import type { Job } from "./actions";

/** Loaded on first use, so that a build or a test neither waits for the library nor needs its generated ABIs. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
const actions = (): typeof Actions => require("./actions") as typeof Actions;

const job = (name: Job) => (args: object, hre: HardhatRuntimeEnvironment) => actions().runJob(hre, name, args);

const ROLE = "admin, minter, moderator or verifier";
const ACCOUNT = "An address or an ENS name";
const SITE = "A label, a subname or a site's address";

subtask("deploy:main").setAction((args, hre, runSuper) => actions().guardDeploy(hre, args, runSuper));
subtask("deploy:runDeploy").setAction((args, hre, runSuper) => actions().runDeploy(hre, args, runSuper));

task("preflight", "Makes the checks that `deploy` starts with, and sends nothing")
  .addFlag("noCompile", "Check the last build")
  .setAction(job("preflight"));

task("status", "Compares the chain with the intended state, and fails if they differ")
  .addFlag("noCompile", "Compare with the last build")
  .setAction(job("status"));

task("mint", "Mints a site")
  .addParam("label", "The first part of its subname")
  .addParam("to", `Its owner. ${ACCOUNT}`)
  .addOptionalParam("name", "Its name. The label unless given")
  .addOptionalParam("description", "What it is")
  .addOptionalParam("url", "Its address on the web")
  .addOptionalParam("image", "A data:, https: or ipfs: URI")
  .addOptionalParam("repository", "Where its source is")
  .addOptionalParam("content", "The CID or content hash of a first build that is already pinned")
  .addOptionalParam("commit", "The commit of that build")
  .setAction(job("mint"));

task("minter:fee", "Sets the price of a site that anyone may buy")
  .addParam("fee", "In ether, such as 0.01")
  .setAction(job("minter:fee"));

for (const [name, verb] of [
  ["minter:reserve", "Keeps labels from sale"],
  ["minter:release", "Puts reserved labels on sale"],
] as const) {
  task(name, verb).addParam("labels", "With commas between").setAction(job(name));
}

task("minter:withdraw", "Takes the fees out of the minter")
  .addOptionalParam("to", `${ACCOUNT}. The admin unless given`)
  .setAction(job("minter:withdraw"));

task("roles", "Lists who holds each collection role").setAction(job("roles"));

for (const [name, verb] of [
  ["roles:grant", "Grants"],
  ["roles:revoke", "Revokes"],
] as const) {
  task(name, `${verb} a collection role`).addParam("role", ROLE).addParam("account", ACCOUNT).setAction(job(name));
}

task("hand-over", "Gives every collection role and the timelock to another admin")
  .addParam("to", ACCOUNT)
  .setAction(job("hand-over"));

for (const [name, verb] of [
  ["block", "Blocks"],
  ["unblock", "Unblocks"],
] as const) {
  task(name, `${verb} a site or an account`)
    .addOptionalParam("site", SITE)
    .addOptionalParam("account", ACCOUNT)
    .setAction(job(name));
}

task("pause", "Stops mints and writes").setAction(job("pause"));
task("unpause", "Lets mints and writes go on").setAction(job("unpause"));

task("upgrade:cancel", "Cancels the scheduled upgrade")
  .addOptionalParam("id", "Cancel this operation of the timelock instead")
  .addFlag("noCompile", "Use the last build")
  .setAction(job("upgrade:cancel"));

task("upgrade:restore", "Takes sites back to the logic that they ran before, through the timelock")
  .addOptionalParam("to", "The address of the logic, if not the last one")
  .addFlag("minter", "Take the minter back, and not the sites")
  .addFlag("noCompile", "Use the last build")
  .setAction(job("upgrade:restore"));

task("upgrade:resume", "Lets `deploy` propose an upgrade that was cancelled or undone").setAction(
  job("upgrade:resume"),
);

task("verify-sources", "Verifies every deployed contract on Etherscan and Sourcify")
  .addOptionalParam("only", "etherscan or sourcify")
  .setAction(job("verify-sources"));
