import { toQuantity } from "ethers";
import { HardhatPluginError } from "hardhat/plugins";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import Mocha from "mocha";
import { contractTestFiles } from "../../hardhat/coverage";
import { OFF, SWITCH, TRACE } from "./instrument";

export interface TracedTest {
  title: string;
  passed: boolean;
  milliseconds: number;
  /** The mutants that would change something in this test. No other can make it fail. */
  reaches: Set<number>;
}

type LoadFixture = (fixture: () => Promise<unknown>) => Promise<unknown>;

/** The contracts' tests, loaded once and run as often as needed. */
export class Suite {
  private readonly mocha = new Mocha({ reporter: Mocha.reporters.Base, timeout: 0 });
  private readonly passAlone = new Set<string>();
  private active = OFF;

  constructor(private readonly hre: HardhatRuntimeEnvironment) {
    this.mocha.cleanReferencesAfterRun(false);
    this.mocha.files = contractTestFiles(hre);

    // Fixtures are built with no mutant on, so that every mutant can start from the same snapshots.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const helpers = require("@nomicfoundation/hardhat-network-helpers/dist/src/loadFixture") as {
      loadFixture: LoadFixture;
    };
    const { loadFixture } = helpers;
    helpers.loadFixture = async (fixture) => {
      // One fixture may load another, which then finds the switch off and leaves it so.
      const before = this.active;
      await this.flip(OFF);
      try {
        return await loadFixture(fixture);
      } finally {
        await this.flip(before);
      }
    };
  }

  /** Runs every test with no mutant on, and records which mutants each one reaches. */
  async trace(): Promise<TracedTest[]> {
    const tests: TracedTest[] = [];
    const hits = new Map<number, number>();
    const { log } = console;
    // What a contract logs, Hardhat prints.
    console.log = (line: string): void => {
      const id = Math.abs(Number(line));
      hits.set(id, (hits.get(id) ?? 0) + Math.sign(Number(line)));
    };
    await this.run(TRACE, /^/, (test, passed) => {
      const reaches = new Set([...hits].filter(([, count]) => count > 0).map(([id]) => id));
      tests.push({ title: test.fullTitle(), passed, milliseconds: test.duration ?? 0, reaches });
      hits.clear();
    });
    console.log = log;
    return tests;
  }

  async notices(mutantId: number, { title }: TracedTest): Promise<boolean> {
    const alone = new RegExp(`^${title.replace(/\W/g, "\\$&")}$`);
    if ((await this.run(mutantId, alone)) === 0) return false;
    // A test that fails whenever it runs alone would seem to notice every mutant.
    if (!this.passAlone.has(title) && (await this.run(OFF, alone)) > 0) {
      throw new HardhatPluginError("mutate", `"${title}" fails when run alone. Make it independent of other tests.`);
    }
    this.passAlone.add(title);
    return true;
  }

  /** @returns The number of failures. */
  private async run(
    active: number,
    titles: RegExp,
    onEnd?: (test: Mocha.Test, passed: boolean) => void,
  ): Promise<number> {
    await this.flip(active);
    return new Promise((resolve) => {
      const runner = this.mocha.grep(titles).run(resolve);
      runner.on("pass", (test) => onEnd?.(test, true)).on("fail", (test) => onEnd?.(test, false));
    });
  }

  private async flip(value: number): Promise<void> {
    this.active = value;
    await this.hre.network.provider.send("hardhat_setBalance", [SWITCH, toQuantity(value)]);
  }
}
