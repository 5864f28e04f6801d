// Preloaded into a measured process, to answer each message with the bytes that it holds after a full collection.
// Resident memory would not show a leak, as it rises and falls by tens of megabytes with garbage.
export interface Memory {
  held: number;
  /** Before that collection. */
  resident: number;
}

process.on("message", () => {
  const resident = process.memoryUsage.rss();
  // The first frees the buffers' wrappers, and the second what they held.
  for (let pass = 0; pass < 2; pass++) globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  process.send?.({ held: heapUsed + external, resident } satisfies Memory);
});
process.on("disconnect", () => process.exit());
