import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A private folder that goes when this process exits, along with every process that it has started. */
export function openScratch(): string {
  const scratch = mkdtempSync(join(tmpdir(), "sitemint-"));
  // Hardhat runs the compiler as a child, and gives no handle on it.
  const children: ChildProcess[] = [];
  subscribe("child_process", (message) => children.push((message as { process: ChildProcess }).process));
  process.on("exit", () => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  return scratch;
}
