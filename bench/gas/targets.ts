export interface Target {
  /** The benchmark fails above this. */
  budget: number;
  goal?: number;
  /** The same job on Fleek's Non-Fungible Apps, and on the ENS public resolver alone. */
  fleek?: number;
  ens?: number;
}

export const TARGETS: Record<string, Target> = {
  "Mint with a first build": { budget: 330_000, goal: 268_000, fleek: 536_785, ens: 495_274 },
  "Mint with the image": { budget: 560_000, goal: 490_000, fleek: 1_294_064 },
  Publish: { budget: 103_500, goal: 95_000, fleek: 256_761, ens: 77_549 },
  "Roll back": { budget: 57_000, goal: 50_000, ens: 77_549 },
  "First transfer, to a new holder": { budget: 90_000, goal: 70_000, fleek: 91_046 },
  "First grant of a role": { budget: 100_000, goal: 80_000, fleek: 59_884, ens: 47_171 },
  "`tokenURI`, no image": { budget: 470_000, goal: 300_000, fleek: 1_889_271 },
  "Resolve a content hash": { budget: 60_000, goal: 50_000, ens: 31_603 },
  "Publish under a threshold": { budget: 110_000 },
  Approve: { budget: 70_000 },
  "Promote with two approvals": { budget: 82_000 },
  "`tokenURI`, largest and worst profile": { budget: 16_000_000 },
};

/** How far an operation's cost may differ between 10 and 1,000 of anything. */
export const FLATNESS = 0.01;
