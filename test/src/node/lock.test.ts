import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { StateFile, writeJson } from "../../../hardhat/deployment/records/files";
import { lockFolder } from "../../../hardhat/deployment/records/lock";
import { Lock } from "../../../src/node/lock";
import { writeFileAtomically } from "../../../src/node/pending-file";
import { failure } from "../../support/failure";
import { tempDir } from "../../support/folders";
import { ROOT } from "../../support/hardhat-process";

const CONTAINER = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];

describe("the lock", () => {
  let path = "";
  const cleanups: (() => unknown)[] = [];
  beforeEach(() => void (path = join(tempDir(), ".lock")));
  afterEach(() => cleanups.splice(0).forEach((cleanup) => cleanup()));

  const age = (seconds: number) => utimesSync(path, new Date(), new Date(Date.now() - seconds * 1000));
  async function acquire() {
    const lock = await Lock.acquire(path);
    cleanups.push(() => lock?.release());
    return lock;
  }

  /** Tries the lock in another process, which then stays until it is killed. */
  async function tryInProcess(wrapper: string[] = []) {
    const script = `require("./src/node/lock").Lock.acquire(process.argv[1])
      .then((lock) => console.log(JSON.stringify({ pid: process.pid, got: !!lock })));
      process.stdin.resume();`;
    const [command, ...args] = [...wrapper, process.execPath, "-r", "ts-node/register", "-e", script, path];
    const child = spawn(command!, args, { cwd: ROOT, stdio: ["pipe", "pipe", "inherit"] });
    cleanups.push(() => child.kill("SIGKILL"));
    const kill = () => (child.kill("SIGKILL"), once(child, "close"));
    return { ...JSON.parse((await once(child.stdout, "data"))[0]), kill };
  }

  it("holds between two containers that are both process 1, and outlasts a killed one by its lease", async function () {
    if (spawnSync(CONTAINER[0]!, [...CONTAINER.slice(1), "true"]).status !== 0) this.skip();
    const first = await tryInProcess(CONTAINER);
    expect(first).to.include({ pid: 1, got: true });
    expect(await tryInProcess(CONTAINER)).to.include({ pid: 1, got: false });
    await first.kill();
    age(19.8);
    expect(await acquire()).to.exist;
  });

  it("is refused while a holder elsewhere that has our own process id gives a heartbeat", async () => {
    for (const text of [`${process.pid} another-container token\n`, `${process.pid}\n`, ""]) {
      writeFileSync(path, text);
      age(5);
      const acquiring = acquire();
      age(0);
      expect(await acquiring).to.be.undefined;
      expect(readFileSync(path, "utf8")).to.equal(text);
    }
  });

  it("is refused while its holder runs, and is free as soon as that is killed or lets go", async () => {
    const other = await tryInProcess();
    expect(await acquire()).to.be.undefined;
    await other.kill();
    const lock = await acquire();
    expect(await acquire()).to.be.undefined;
    lock!.release();
    expect(existsSync(path)).to.be.false;
  });

  it("stops a holder that lost it from writing, and from removing the new holder's", async () => {
    const file = join(dirname(path), "state.json");
    const paused = await acquire();
    writeFileAtomically(file, "first", { lock: paused, mode: 0o600 });
    age(21);
    const next = await acquire();
    await failure(() => writeFileAtomically(file, "late", { lock: paused }), "LockLost");
    paused!.release();
    next!.assertHeld();
    expect([readFileSync(file, "utf8"), statSync(file).mode & 0o777]).to.deep.equal(["first", 0o600]);
    expect(readdirSync(dirname(path))).to.have.members([".lock", "state.json"]);
  });

  it("stops a deployment that lost it from changing its records", async () => {
    const dir = dirname(path);
    cleanups.push(await lockFolder(dir));
    await failure(lockFolder(dir), "RecordsLocked");
    const journal = new StateFile(join(dir, ".journal.json"));
    journal.write({ nonce: 1 });
    writeFileSync(path, "1 another-container token\n");
    await failure(() => writeJson(join(dir, "Site.json"), {}), "LockLost");
    await failure(() => journal.clear(), "LockLost");
    expect(readdirSync(dir)).to.have.members([".lock", ".journal.json"]);
  });
});
