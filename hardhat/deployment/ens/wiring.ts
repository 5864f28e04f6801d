import { Interface, namehash, ZeroAddress } from "ethers";
import type { Session } from "../session";
import { canSetResolver, type Parent, readParent } from "./parent";

const SET_RESOLVER = new Interface(["function setResolver(bytes32 node, address resolver)"]);

/** Whether clients reach this deployment through the parent, and through this version of its resolver. */
export function isWired(session: Session, parent: Parent, resolver: string): boolean {
  return parent.router === session.address("SiteRouter") && parent.resolver === resolver;
}

/** What the resolver that should serve the parent is built with. */
export async function resolverArguments(session: Session, parent: Parent): Promise<string[]> {
  return [session.address("SiteRouter"), session.address("MirrorRegistry"), await ownResolver(session, parent)];
}

/** The resolver that holds the parent's own records. A new SiteResolver forwards to that, and never to an older SiteResolver. */
async function ownResolver({ node, records }: Session, { resolver }: Parent): Promise<string> {
  if (resolver === ZeroAddress) return records.find("SiteResolver")?.args[2] ?? ZeroAddress;
  const previous = await node.probe<string>(resolver, "function previousResolver() view returns (address)");
  const router = await node.probe<string>(resolver, "function router() view returns (address)");
  return previous && router === records.get("SiteRouter").address ? previous : resolver;
}

/** Points the parent at `resolver` if the key may, and otherwise says exactly what to set. */
export async function wireParent(session: Session, before: Parent, resolver: string): Promise<void> {
  const { node, deployer, handoff, records, target } = session;
  const { name, control } = before;
  const summary = `Set the resolver of ${name} to ${resolver}`;
  const data = SET_RESOLVER.encodeFunctionData("setResolver", [namehash(name), resolver]);

  let parent = before;
  if (
    parent.resolver !== resolver &&
    "contract" in control &&
    deployer &&
    (await canSetResolver(node, parent, deployer.address))
  ) {
    await deployer.send({ summary, to: control.contract, data });
    parent = await readParent(node, name);
  }
  records.markInUse("SiteResolver", parent.resolver);
  if (isWired(session, parent, resolver)) {
    return target.log(`${name} is wired: resolving it gives the router, ${parent.router}.`);
  }

  const again = "Then run this command again, which proves it by resolving the name.";
  if (parent.resolver === resolver || !("contract" in parent.control)) {
    return handoff.note(
      `ENSv2 decides how ${name} resolves, and only its owner can change that.\n` +
        `In the ENS app, set its resolver to ${resolver}. ${again}`,
    );
  }
  const { contract, owner, kind } = parent.control;
  if (await node.isContract(owner)) await handoff.propose(owner, { summary, to: contract, data });
  handoff.note(
    `The deployer may not set the resolver of ${name}, which belongs to ${owner}.\n` +
      `Its owner must set the resolver to ${resolver}, in the ENS app or with this call to the ENS ${kind}:\n` +
      `  to   ${contract}\n  call setResolver(${namehash(name)}, ${resolver})\n  data ${data}\n` +
      `If the name has moved to ENSv2, only the app will do. ${again}`,
  );
}
