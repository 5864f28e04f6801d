import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { safeBatch } from "../../../src/core/execute/safe-batch";
import { indent } from "../findings";
import type { Node } from "../node";
import { writeJson } from "../records/files";
import type { DeployTarget } from "../target";

// Signers compare the data with what their wallet shows. Only a mint with an image has more than this.
const MAX_DATA_SHOWN = 4000;

export interface Call {
  /** An imperative sentence that states the whole effect, because a Safe's signers decide by it. */
  summary: string;
  to: string;
  data: string;
}

/** What a run leaves for others to do: calls that only another account may make, and things to wait for. */
export class Handoff {
  private readonly calls = new Map<string, Call[]>();
  private readonly notes: string[] = [];

  constructor(private readonly session: { target: DeployTarget; node: Node }) {}

  get isEmpty(): boolean {
    return this.calls.size === 0 && this.notes.length === 0;
  }

  /** Adds a call to an account's Safe file. It is simulated first, so that nobody signs a call that would fail. */
  async propose(account: string, call: Call): Promise<void> {
    await this.session.node.simulate({ ...call, from: account });
    this.calls.set(account, [...this.callsFor(account), call]);
  }

  /** The calls that are left to one account. */
  callsFor(account: string): Call[] {
    return this.calls.get(account) ?? [];
  }

  note(text: string): void {
    this.notes.push(text);
  }

  /** Writes one Safe Transaction Builder file for each account, in place of those that this job wrote before. */
  async deliver(job: string): Promise<void> {
    const { deploymentsDir: dir, network, chainId, log } = this.session.target;
    const prefix = `${network}-${job}-0x`;
    const earlier = dir && existsSync(dir) ? readdirSync(dir) : [];
    for (const file of earlier)
      if (dir && file.startsWith(prefix) && file.endsWith(".safe.json")) rmSync(join(dir, file));

    for (const [account, calls] of this.calls) {
      const summaries = calls.map(({ summary }, index) => `${index + 1}. ${summary}.`);
      log(`\n${account} has to make ${calls.length === 1 ? "this call" : "these calls"}:`);
      for (const [index, { to, data }] of calls.entries()) {
        const shown = dir && data.length > MAX_DATA_SHOWN ? "is in the file" : data;
        log(`  ${summaries[index]}\n     to   ${to}\n     data ${shown}`);
      }
      if (!dir) continue;
      // Beside the network's folder, because hardhat-deploy takes every JSON file inside it for a record.
      const path = join(dir, `${prefix}${account.slice(2, 10)}.safe.json`);
      const name = `Sitemint: ${job}`;
      writeJson(path, safeBatch({ chainId, safe: account, name, description: summaries.join("\n"), calls }));
      log(`  Safe Transaction Builder file: ${path}`);
    }
    for (const note of this.notes) log(`\n${indent(note)}`);
  }
}
