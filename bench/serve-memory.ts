// Preloaded into a measured process, to answer each message with its resident memory in bytes.
process.on("message", () => process.send?.(process.memoryUsage.rss()));
process.on("disconnect", () => process.exit());
