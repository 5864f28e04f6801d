import { getCreateAddress, keccak256 } from "ethers";
import type { PendingTransaction } from "../../../src/core/tx/journal";
import { getTransactionStatus, type TransactionStatus } from "../../../src/core/tx/status";
import { isInstanceOf } from "../catalog";
import type { Node } from "../node";
import { FORMAT_VERSION, type StateFile } from "../records/files";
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

/** The sender's pending transaction, with what a later run needs to report it and to record its contract. */
export interface JournalEntry extends PendingTransaction {
  /** Imperative, as in "Pause the collection". */
  summary: string;
  /** The node rejected the only signed attempt. */
  rejected?: boolean;
  creation?: Creation;
}

export function journalOf(records: Records, account: string): StateFile<JournalEntry> {
  return records.stateFile(`.pending-${account}.json`);
}

/** What earlier runs left unfinished, whichever key they had. */
export function pendingEntries(records: Records): JournalEntry[] {
  const accounts = records.files().flatMap((file) => JOURNAL_FILE.exec(file)?.[1] ?? []);
  return accounts.flatMap((account) => journalOf(records, account).read() ?? []);
}

/** Reads an entry's status from the chain, and saves the record of the contract that it created. It sends nothing. */
export async function reconcileEntry(
  node: Node,
  records: Records,
  entry: JournalEntry,
  confirmations?: number,
): Promise<TransactionStatus> {
  const status = await getTransactionStatus(node.chain, entry, confirmations);
  const { state, receipt } = status;
  if (!entry.creation || (state !== "mined" && state !== "unknown")) return status;

  // The nonce fixes the address, so the contract is found even where the node has not indexed its transaction.
  const { name, asVersion, deployedBytecode, record } = entry.creation;
  const address = getCreateAddress(entry);
  await node.pinLatestBlock(receipt?.blockNumber);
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
