// Preloaded into a measured process, to write its peak resident memory in bytes to descriptor 3.
import { existsSync, readFileSync, writeSync } from "node:fs";

process.on("exit", () => {
  // On Linux, maxRSS starts at that of the parent process.
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const kibibytes = Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  writeSync(3, String(kibibytes * 1024));
});
