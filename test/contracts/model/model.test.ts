import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { loadFixture, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import fc from "fast-check";
import { setUpChain } from "./chain";
import { index } from "./indexer";
import { checkInvariants } from "./invariants";
import { predict, RULES } from "./model";
import { Refusal } from "./rules/rule";
import { COLLECTION_ROLES, type State } from "./state";
import { chooseStep, dice, gatedOpening } from "./steps";

const RUNS = Number(process.env.MODEL_RUNS ?? 4);
const SEED = Number(process.env.MODEL_SEED ?? 1);
const STEPS_A_RUN = 125;
const GATED_PROMOTION = "a promotion that its approvals decide";

const nothingYet = (): State => ({
  paused: false,
  renderer: "",
  beaconLogic: "",
  roles: COLLECTION_ROLES.map(() => []),
  blockedAccounts: [],
  operators: [],
  sites: [],
  mirrors: [],
});

/** Takes the steps on the chain and on the model, and tells `record` how each call ended. */
async function run(steps: number[][], gated: boolean, record: (call: string, done: boolean) => void) {
  const { cast, nameOwner, take, eventsSince, observe } = await loadFixture(setUpChain);
  const grants = new Set<string>();
  let model: State = { ...nothingYet(), renderer: cast.renderers[0]!, beaconLogic: cast.logics[0]! };
  for (const role of [0, 1, 2, 3]) model.roles[role] = [cast.accounts[0]!];
  const indexed = nothingYet();
  for (const event of await eventsSince(0)) index(indexed, event);
  let before = await observe(model);

  const opening = gated ? gatedOpening(cast) : [];
  for (const [number, rolls] of steps.entries()) {
    const now = (await time.latest()) + 1;
    const nextBlock = (await time.latestBlock()) + 1;
    const step = opening[number] ?? chooseStep(rolls, model, now, cast);
    try {
      const error = await take(step, model, now);
      if (step.kind === "upgrade") model.beaconLogic = step.logic;
      if (step.kind === "grant") {
        grants[step.granted ? "add" : "delete"](`${step.tokenId} ${model.sites[step.tokenId - 1]!.epoch}`);
      }
      if (step.kind === "write") {
        const { sender, calls, forwarded } = step;
        const outcome = predict(model, calls, { sender, now, grants, siteAddresses: cast.siteAddresses });
        if (outcome instanceof Refusal) {
          // The forwarder does not pass on why its call failed.
          ok((forwarded ? ["FailedCall"] : outcome.causes).includes(error!), `Got ${error}, not ${outcome.message}`);
        } else {
          strictEqual(error, undefined);
          model = outcome;
        }
        for (const { target, name } of calls) record(`${target}.${name}`, error === undefined);
        const site = before.state.sites[calls[0]!.tokenId - 1];
        if (calls[0]!.name === "promote" && site?.threshold && site.holder !== sender) {
          if (error === undefined || error === "NotEnoughApprovals") record(GATED_PROMOTION, error === undefined);
        }
      }

      const after = await observe(model);
      const events = await eventsSince(nextBlock);
      for (const event of events) index(indexed, event);
      checkInvariants({ before, after, step, events, error, now, cast, nameOwner });
      deepStrictEqual(after.state, model);
      deepStrictEqual(indexed, after.state);
      before = after;
    } catch (cause) {
      throw new Error(`Step ${number + 1} failed: ${JSON.stringify(step)}\n${cause}`, { cause });
    }
  }
}

describe("The contracts, against a model", () => {
  it("have no write that the model lacks", async () => {
    const { interfaces } = await loadFixture(setUpChain);
    for (const target of ["router", "site", "mirrors"] as const) {
      const writes = new Set<string>();
      interfaces[target].forEachFunction(({ name, constant }) => constant || writes.add(name));
      expect([...writes]).to.have.members([...Object.keys(RULES[target]), "multicall"]);
    }
  });

  it(`keep the promises, and emit events that rebuild the state, over ${RUNS * STEPS_A_RUN} random steps`, async () => {
    const outcomes: Record<string, { done: number; refused: number }> = {};
    const record = (call: string, done: boolean) => {
      (outcomes[call] ??= { done: 0, refused: 0 })[done ? "done" : "refused"] += 1;
    };
    const sequences = fc.array(dice, { minLength: STEPS_A_RUN, maxLength: STEPS_A_RUN });
    let runs = 0;
    // Shrinking would replay whole runs on the chain for hours, and the error already names the step.
    await fc.assert(
      fc.asyncProperty(sequences, (steps) => run(steps, runs++ % 2 === 1, record)),
      { numRuns: RUNS, seed: SEED, endOnFailure: true, includeErrorInReport: false, reporter },
    );

    const succeeded = Object.keys(outcomes).filter((call) => outcomes[call]!.done);
    if (process.env.MODEL_RUNS) console.table(outcomes);
    expect(succeeded.length, "kinds of write that succeeded at least once").to.be.at.least(30);
    expect(Object.values(outcomes[GATED_PROMOTION] ?? [0]), GATED_PROMOTION).to.not.include(0);
  }).timeout(0);
});

/** Mocha's parallel jobs drop an error's cause, so its message is repeated. */
function reporter({ failed, errorInstance, numRuns }: fc.RunDetails<unknown>) {
  if (failed) throw new Error(`Run ${numRuns} of MODEL_SEED=${SEED}: ${errorInstance}`, { cause: errorInstance });
}
