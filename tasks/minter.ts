import { formatEther, id } from "ethers";
import { labelsToChange, reserveCall } from "../hardhat/deployment/minter";
import { adminOf, performAs } from "../hardhat/deployment/send/authority";
import type { Session } from "../hardhat/deployment/session";
import { parseLabels } from "../hardhat/deployment/settings";
import type { Target } from "../hardhat/deployment/target";
import { resolveAccount } from "../src/core/chain/ens/resolve";
import { parseEther } from "../src/core/chain/ether";
import { SitemintError } from "../src/core/errors";
import { operate } from "./operation";

export async function setFee(target: Target, args: { fee: string }): Promise<void> {
  const fee = parseEther(args.fee);
  const amount = `${formatEther(fee)} ETH`;
  await operateMinter(target, async (session) => {
    if ((await session.read<bigint>("SiteMinter", "fee")) === fee) target.log(`The fee is ${amount} already.`);
    else await performAs(session, "admin", session.call(`Sell each site for ${amount}`, "SiteMinter", "setFee", [fee]));
    return "minter-fee";
  });
}

export function reserveLabels(reserved: boolean): (target: Target, args: { labels: string }) => Promise<void> {
  return async (target, args) => {
    const given = parseLabels(args.labels);
    await operateMinter(target, async (session) => {
      for (const label of reserved ? given : []) {
        const tokenId = await session.read<bigint>("SiteRouter", "tokenIdOf", [label]);
        if (tokenId !== 0n)
          target.log(`Warning: ${label} is token ${tokenId} already, and reserving it takes nothing back.`);
      }
      const labels = await labelsToChange(session, given, reserved);
      if (labels.length === 0) target.log(`Those labels are ${reserved ? "reserved" : "on sale"} already.`);
      else await performAs(session, "admin", reserveCall(session, labels, reserved));
      return `minter-${reserved ? "reserve" : "release"}-${id(given.join()).slice(2, 10)}`;
    });
  };
}

export function withdrawFees(target: Target, { to }: { to?: string }): Promise<void> {
  return operateMinter(target, async (session) => {
    const { node } = session;
    const account =
      to === undefined ? await adminOf(session) : await resolveAccount({ chain: node.chain, account: to });
    const balance = await node.balance(session.address("SiteMinter"));
    const summary = `Send the minter's fees, now ${formatEther(balance)} ETH, to ${account}`;
    if (balance === 0n) target.log("The minter holds no fees.");
    else await performAs(session, "admin", session.call(summary, "SiteMinter", "withdraw", [account]));
    return "minter-withdraw";
  });
}

export function requireMinter({ records }: Session): void {
  if (records.find("SiteMinter")) return;
  throw new SitemintError("input", "NotDeployed", "This deployment has no minter.", {
    remedy: "Set MINT_FEE and run `hardhat deploy`.",
  });
}

function operateMinter(target: Target, work: (session: Session) => Promise<string>): Promise<void> {
  return operate(target, (session) => {
    requireMinter(session);
    return work(session);
  });
}
