import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { tempDir } from "./folders";

export const ROOT = join(__dirname, "..", "..");

/** Starts Hardhat with these variables and no others. `error` is its exit code or signal, unless that is zero. */
export function spawnHardhat(args: string[], env: Record<string, string | undefined>, cwd = ROOT) {
  const child = spawn(process.execPath, [require.resolve("hardhat/internal/cli/cli"), ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: tempDir(), CI: "true", NO_COLOR: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([code, signal]) => ({ error: signal ?? (code || undefined), output }));
  return Object.assign(ended, { child, output: () => output });
}
