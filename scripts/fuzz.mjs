// `npm run fuzz -- [seconds] [target…]` runs each fuzz target for that long. FUZZ_SEED repeats a run.
// It is JavaScript so that `tsc` does not follow it into the tests, which have no types.
import console from "node:console";
import { createRequire } from "node:module";
import process from "node:process";

const load = createRequire(import.meta.url);
load("ts-node/register");
const { fuzz, TARGETS } = load("../test/fuzz/targets.ts");

async function main([seconds = "600", ...names]) {
  const seed = Number(process.env.FUZZ_SEED ?? Date.now() % 1e9);
  if (!(seconds > 0) || !Number.isInteger(seed) || !names.every((name) => Object.hasOwn(TARGETS, name))) {
    throw `Give a number of seconds, and then any of: ${Object.keys(TARGETS).join(", ")}. FUZZ_SEED is a whole number.`;
  }
  console.log(`FUZZ_SEED=${seed}`);
  for (const name of names.length > 0 ? names : Object.keys(TARGETS)) {
    const before = process.cpuUsage();
    const { inputs, refused, slowestMs } = await fuzz(name, { seed, seconds: Number(seconds) });
    const cpu = Math.round(process.cpuUsage(before).user / 1e6);
    console.log(`${name}: ${inputs} inputs, ${refused} refused, the slowest ${slowestMs} ms; ${cpu} s of CPU time`);
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
