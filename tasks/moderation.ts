import { runWriteTask } from "../hardhat/deployment/run";
import { sendOrPropose } from "../hardhat/deployment/send/roles";
import type { Session } from "../hardhat/deployment/session";
import type { DeployTarget } from "../hardhat/deployment/target";
import { resolveAccount } from "../src/core/chain/ens/resolve";
import { SitemintError } from "../src/core/errors";
import { findSite } from "../src/core/site/find";

export function setPaused(paused: boolean): (target: DeployTarget) => Promise<void> {
  const method = paused ? "pause" : "unpause";
  const summary = paused ? "Pause every mint and write" : "Let mints and writes go on";
  return (target) =>
    runWriteTask(target, async (session) => {
      if ((await session.read<boolean>("SiteRouter", "paused")) === paused) {
        target.log(`The collection is ${paused ? "paused already" : "not paused"}.`);
      } else await sendOrPropose(session, "moderator", session.call(summary, "SiteRouter", method));
      return method;
    });
}

interface Subject {
  name: string;
  kind: "Site" | "Account";
  key: number | string;
}

export function setBlocked(
  blocked: boolean,
): (target: DeployTarget, args: { site?: string; account?: string }) => Promise<void> {
  const verb = blocked ? "Block" : "Unblock";
  return async (target, { site, account }) => {
    if ((site === undefined) === (account === undefined)) {
      throw new SitemintError("input", "InvalidFlag", `Say what to ${verb.toLowerCase()}.`, {
        remedy: "Give either --site or --account.",
      });
    }
    await runWriteTask(target, async (session) => {
      const { name, kind, key } =
        site === undefined ? await accountOf(session, account ?? "") : await siteOf(session, site);
      if ((await session.read<boolean>("SiteRouter", `is${kind}Blocked`, [key])) === blocked) {
        target.log(`${name} is ${blocked ? "blocked already" : "not blocked"}.`);
      } else {
        await sendOrPropose(
          session,
          "moderator",
          session.call(`${verb} ${name}`, "SiteRouter", `set${kind}Blocked`, [key, blocked]),
        );
      }
      return `${verb.toLowerCase()}-${key}`;
    });
  };
}

async function siteOf(session: Session, site: string): Promise<Subject> {
  const { name, tokenId } = await findSite({ chain: session.node.chain, site, parent: session.address("SiteRouter") });
  return { name: `${name} (token ${tokenId})`, kind: "Site", key: tokenId };
}

async function accountOf({ node }: Session, account: string): Promise<Subject> {
  const address = await resolveAccount({ chain: node.chain, account });
  return { name: address, kind: "Account", key: address };
}
