import { Interface, type JsonFragment } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import { layoutProblems, type StorageLayout } from "../../storage-layout";
import { isBoundTo, sourceNameOf } from "../catalog";
import { buildOf, creationData, inspectSource } from "../records/contracts";
import type { DeploymentRecord } from "../records/records";
import type { Session } from "../session";
import type { Upgradeable } from "./upgradeable";

interface Candidate {
  abi: JsonFragment[];
  /** As it would be on the chain. */
  code: string;
  layout: StorageLayout | undefined;
  problems: string[];
}

/**
 * Refuses logic that must not replace the running logic. It sends nothing.
 * @param used Every version that has run, the running one first. Each may have left state behind.
 * @param next Undefined for the source's, when that is not deployed yet.
 */
export async function requireSafeUpgrade(
  session: Session,
  subject: Upgradeable,
  used: DeploymentRecord[],
  next?: DeploymentRecord,
): Promise<void> {
  const [running] = used;
  if (!running) return;
  const candidate = next ? await recordedCandidate(session, next) : await sourceCandidate(session, subject);
  const problems = [...candidate.problems, ...lostFunctions(subject, running.abi, candidate.abi)];

  const runningCode = await session.node.code(running.address);
  for (const name of subject.bound.to) {
    const address = session.address(name);
    if (isBoundTo(runningCode, address) && isBoundTo(candidate.code, address)) continue;
    problems.push(`It and the running logic do not both use the ${name} at ${address}, ${subject.bound.why}.`);
  }

  // Every later version only added to the storage of one that has run, so going back to that one is safe.
  const isReturn = used.some(({ address }) => address === next?.address);
  for (const { address, storageLayout } of isReturn ? [] : used) {
    const clashes =
      storageLayout && candidate.layout
        ? await layoutProblems(storageLayout, candidate.layout)
        : ["No layout is recorded."];
    problems.push(...clashes.map((clash) => `Its storage does not fit that of the logic at ${address}:\n${clash}`));
    if (clashes.length > 0) break;
  }
  if (problems.length === 0) return;
  const message = `This ${sourceNameOf(subject.name)} is not a safe upgrade.\n${problems.join("\n")}\n`;
  throw new SitemintError("refused", "UnsafeUpgrade", message, {
    remedy: "Put that right in the source. Storage may only grow, at the end of a struct or in a new namespace.",
  });
}

async function sourceCandidate(session: Session, subject: Upgradeable): Promise<Candidate> {
  const { abi, bytecode } = await buildOf(session, subject.name);
  const data = creationData({ abi, bytecode, args: subject.arguments(session) });
  // A call with no recipient runs the constructor and returns the code that it would leave.
  const code = await session.node.request<string>("eth_call", [{ data }, session.node.tag]);
  return { abi, code, ...(await inspectSource(session, subject.name)) };
}

async function recordedCandidate({ node }: Session, record: DeploymentRecord): Promise<Candidate> {
  return { abi: record.abi, code: await node.code(record.address), layout: record.storageLayout, problems: [] };
}

function lostFunctions({ permanent }: Upgradeable, before: JsonFragment[], after: JsonFragment[]): string[] {
  const [old, next] = [new Interface(before), new Interface(after)];
  return permanent
    .flatMap((name) => old.getFunction(name)?.format() ?? [])
    .filter((signature) => !next.hasFunction(signature))
    .map((signature) => `It lacks ${signature}, which contracts that cannot change depend on.`);
}
