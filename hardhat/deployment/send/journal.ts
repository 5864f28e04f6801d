import { getCreateAddress, keccak256 } from "ethers";
import type { PendingTransaction } from "../../../src/core/tx/journal";
import { type TransactionStatus, getTransactionStatus } from "../../../src/core/tx/status";
import { isInstanceOf } from "../records/code";
import { FORMAT_VERSION, type StateFile } from "../records/files";
import type { Node } from "../node";
import { type DeploymentRecord, type Records, versionName } from "../records/records";

const JOURNAL_FILE = /^\.pending-(0x[0-9a-fA-F]{40})\.json$/;

/** What a contract's record will hold, once the chain has the contract. */
export interface Creation {
  name: string;
  /** It is recorded beside the version in use, and not in its place. */
  asVersion: boolean;
  deployedBytecode: string;
  record: Pick<DeploymentRecord, "abi" | "args" | "bytecode" | "metadata" | "storageLayout">;
}

/** One nonce of one account. It is on disk before any node hears of it, so no transaction is ever forgotten. */
export interface Entry extends PendingTransaction {
  summary: string;
  /** The node turned down the only offer. */
  rejected?: boolean;
  creation?: Creation;
}

export function journalOf(records: Records, account: string): StateFile<Entry> {
  return records.stateFile(`.pending-${account}.json`);
}

/** What earlier runs left unfinished, whichever key they had. */
export function openEntries(records: Records): Entry[] {
  const accounts = records.files().flatMap((file) => JOURNAL_FILE.exec(file)?.[1] ?? []);
  return accounts.flatMap((account) => journalOf(records, account).read() ?? []);
}

/** Asks what became of an entry, and records the contract that it created. It sends nothing. */
export async function collect(
  node: Node,
  records: Records,
  entry: Entry,
  confirmations?: number,
): Promise<TransactionStatus> {
  const landing = await getTransactionStatus(node.chain, entry, confirmations);
  const { state, receipt } = landing;
  if (!entry.creation || (state !== "mined" && state !== "unknown")) return landing;

  // The nonce fixes the address, so the contract is found even where the node has not indexed its transaction.
  const { name, asVersion, deployedBytecode, record } = entry.creation;
  const address = getCreateAddress(entry);
  await node.catchUp(receipt?.blockNumber);
  const code = await node.code(address);
  if (receipt && code === "0x") return { state: "pending" };
  if (!receipt && !isInstanceOf(code, deployedBytecode)) return { state: "unknown" };

  records.save(asVersion ? versionName(name, address) : name, {
    address,
    transactionHash: receipt?.hash,
    receipt: receipt && { blockNumber: receipt.blockNumber, gasUsed: String(receipt.gasUsed) },
    linkedData: {
      formatVersion: FORMAT_VERSION,
      codeHash: keccak256(code),
      deployer: entry.from,
      fromBlock: entry.fromBlock,
    },
    ...record,
  });
  return { state: "mined", receipt };
}
