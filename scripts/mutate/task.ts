import { task } from "hardhat/config";
import { buildMutants } from "./build";
import equivalents from "./equivalents.json";
import type { Mutant } from "./instrument";
import promises from "./promises.json";
import { Suite, type TracedTest } from "./suite";

/** Why no test can tell a mutant from the real code, by its name. */
const REASONS: Record<string, string> = equivalents;
/** The mutants that each promise's own test must notice, by that test's title. */
const PROMISES: Record<string, string[]> = promises;

const describe = ({ file, line, name }: Mutant): string => `${file}:${line} ${name}`;

function fail(problem: string): void {
  console.log(problem);
  process.exitCode = 1;
}

/** Tries each mutant against the tests that reach it, quickest first, and returns those that none notices. */
async function survivorsOf(mutants: Mutant[], tests: TracedTest[], suite: Suite): Promise<Mutant[]> {
  const quickest = tests.toSorted((a, b) => a.milliseconds - b.milliseconds);
  const untried = new Map(mutants.map((mutant) => [mutant, quickest.filter(({ reaches }) => reaches.has(mutant.id))]));

  for (let share = 1; [...untried.values()].some((left) => left.length > 0); share *= 4) {
    const round = [...untried].map(([mutant, left]) => ({ mutant, chosen: left.splice(0, share) }));
    // In the suite's own order, so that a fixture is built once a round.
    for (const test of tests) {
      for (const { mutant, chosen } of round) {
        if (untried.has(mutant) && chosen.includes(test) && (await suite.notices(mutant.id, test)))
          untried.delete(mutant);
      }
    }
    console.log(`${untried.size} of ${mutants.length} mutants are left.`);
  }
  return [...untried.keys()];
}

async function checkPromises(mutants: Mutant[], tests: TracedTest[], suite: Suite): Promise<void> {
  let [tried, noticed] = [0, 0];
  for (const [promise, names] of Object.entries(PROMISES)) {
    const test = tests.find(({ title }) => title === `The promises ${promise}`);
    for (const mutant of mutants.filter(({ name }) => names.includes(name))) {
      tried++;
      if (test && (await suite.notices(mutant.id, test))) noticed++;
      else fail(`Unnoticed by the test "${promise}": ${describe(mutant)}`);
    }
  }
  console.log(`The promises' own tests notice ${noticed} of the ${tried} changes to their guards.`);
}

task("mutate", "Changes each guard in the contracts, one at a time, and fails if no test notices")
  .addOptionalVariadicPositionalParam("only", "Try only mutants whose place or name has this, such as Roles.sol:30", [
    "",
  ])
  .setAction(async ({ only }: { only: string[] }, hre): Promise<void> => {
    const all = await buildMutants(hre);
    for (const listed of [...Object.keys(REASONS), ...Object.values(PROMISES).flat()]) {
      if (!all.some(({ name }) => name === listed)) fail(`Listed in scripts/mutate, but not in the code: ${listed}`);
    }
    const chosen = all.filter((mutant) => only.some((part) => describe(mutant).includes(part)));
    if (chosen.length === 0) return fail(`No mutant matches "${only.join('" or "')}". Give a contract's file name.`);
    const mutants = chosen.filter(({ name }) => !(name in REASONS));

    const suite = new Suite(hre);
    const traced = await suite.trace();
    for (const { title, passed } of traced) if (!passed) fail(`Left out, as it fails with no mutant: ${title}`);
    const tests = traced.filter(({ passed }) => passed);
    await checkPromises(mutants, tests, suite);

    console.log(`Trying ${mutants.length} mutants against ${tests.length} tests.`);
    const survivors = await survivorsOf(mutants, tests, suite);
    for (const mutant of survivors) {
      const isReached = tests.some(({ reaches }) => reaches.has(mutant.id));
      console.log(`${isReached ? "Unnoticed" : "Unreached"}: ${describe(mutant)}`);
    }
    const [noticed, equivalent] = [mutants.length - survivors.length, chosen.length - mutants.length];
    console.log(`${chosen.length} mutants: ${noticed} noticed, ${equivalent} equivalent, ${survivors.length} missed.`);
    if (survivors.length > 0)
      fail("Add a test for each, or say in scripts/mutate/equivalents.json why none can notice it.");
  });
