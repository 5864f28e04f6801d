import { invalidFlag } from "../hardhat/deployment/findings";
import { runWriteTask } from "../hardhat/deployment/run";
import { sendOrPropose } from "../hardhat/deployment/send/roles";
import type { Session } from "../hardhat/deployment/session";
import type { DeployTarget } from "../hardhat/deployment/target";
import { findSite } from "../src/core/site/find";

export function setPaused(target: DeployTarget, paused: boolean): Promise<void> {
  const method = paused ? "pause" : "unpause";
  const summary = paused ? "Pause every mint and write" : "Let mints and writes go on";
  return runWriteTask(target, async (session) => {
    if ((await session.read<boolean>("SiteRouter", "paused")) === paused) {
      target.log(`The collection is ${paused ? "paused already" : "not paused"}.`);
    } else await sendOrPropose(session, "moderator", session.call(summary, "SiteRouter", method));
    return method;
  });
}

interface BlockArguments {
  site?: string;
  account?: string;
}

export async function setBlocked(target: DeployTarget, args: BlockArguments, blocked: boolean): Promise<void> {
  const verb = blocked ? "Block" : "Unblock";
  if ((args.site === undefined) === (args.account === undefined))
    throw invalidFlag(`Say what to ${verb.toLowerCase()}.`, "Give either --site or --account.");
  await runWriteTask(target, async (session) => {
    const kind = args.site === undefined ? "Account" : "Site";
    const { name, key } = await findSubject(session, args);
    const call = session.call(`${verb} ${name}`, "SiteRouter", `set${kind}Blocked`, [key, blocked]);
    if ((await session.read<boolean>("SiteRouter", `is${kind}Blocked`, [key])) === blocked) {
      target.log(`${name} is ${blocked ? "blocked already" : "not blocked"}.`);
    } else await sendOrPropose(session, "moderator", call);
    return `${verb.toLowerCase()}-${key}`;
  });
}

/** `key` is what the router knows it by: a site's token id, or an account's address. */
async function findSubject(session: Session, args: BlockArguments): Promise<{ name: string; key: number | string }> {
  const { site, account = "" } = args;
  if (site === undefined) {
    const address = await session.node.resolveAccount(account);
    return { name: address, key: address };
  }
  const { name, tokenId } = await findSite({ chain: session.node.chain, site, parent: session.address("SiteRouter") });
  return { name: `${name} (token ${tokenId})`, key: tokenId };
}
