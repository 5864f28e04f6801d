import { loadFixture, setBalance, takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { getAddress, id, WeiPerEther } from "ethers";
import { ethers, network } from "hardhat";
import { instrumented } from "../../support/instrumented";
import { type Caller, CALLERS, deployCast, wallets } from "./cast";
import { refusalOf, type Route, routesOf } from "./routes";
import { causesOf, type Row, type State, STATES, TABLE } from "./table";

const FAILED_CALL = id("FailedCall()").slice(0, 10);

async function enter({ router }: any, state: State, caller: Caller) {
  if (state === "paused") await router.pause();
  if (state === "siteBlocked") for (const tokenId of [1, 2, 3]) await router.setSiteBlocked(tokenId, true);
  if (state === "callerBlocked") await router.setAccountBlocked(wallets[caller], true);
}

function explain({ interface: abi }: any, refusal?: string) {
  const error = refusal && refusal !== "0x" ? abi.parseError(refusal) : null;
  return error ? `${error.name}(${error.args})` : (refusal ?? "success");
}

describe("Who may write", () => {
  it("has a row for every state-changing function in the ABIs", async () => {
    const cast = await loadFixture(deployCast);
    // The forwarder and the timelock are OpenZeppelin's, with only a constructor of ours.
    for (const contract of ["router", "site", "mirrors", "factory", "nameWriter", "beacon", "resolver", "renderer"]) {
      const abi = cast[contract].interface;
      const writes = abi.fragments.filter((each) => each.type === "function" && !each.constant);
      const listed = TABLE.filter((row) => row.contract === contract).map((row) => abi.getFunction(row.name).format());
      // A batch is one of the routes by which every row is tried.
      if (abi.hasFunction("multicall")) listed.push("multicall(bytes[])");
      expect([...new Set(listed)], contract).to.have.members(writes.map((each) => each.format()));
    }
  });

  for (const caller of CALLERS) {
    describe(`as ${caller}`, () => {
      // Signing is the slow part, and nothing here uses up a nonce.
      let routes: Map<Row, Route[]>;
      let signedFor: unknown;

      for (const state of STATES) {
        it(`allows exactly what the table says, and names each refusal's cause, when ${state}`, async () => {
          const cast = await loadFixture(deployCast);
          if (signedFor !== cast) {
            const nonce = await cast.forwarder.nonces(wallets[caller]);
            [routes, signedFor] = [new Map(), cast];
            for (const row of TABLE) routes.set(row, await routesOf(cast, row, caller, nonce));
          }
          await enter(cast, state, caller);

          const faults: string[] = [];
          for (const [row, all] of routes) {
            const contract = cast[row.contract];
            // The other routes reach no more code, and instrumented calls are slow.
            for (const { name, call, relay } of instrumented ? all.slice(0, 1) : all) {
              const causes = causesOf(row, caller, state, call.from);
              const allowed = causes.map(([error, ...args]) => contract.interface.encodeErrorResult(error, args));
              const check = (got: string | undefined, wanted: string[]) => {
                if (got === undefined ? wanted.length === 0 : wanted.includes(got)) return;
                const outcome = `${explain(contract, got)}, not ${explain(contract, wanted[0])}`;
                faults.push(`row ${TABLE.indexOf(row)}, ${row.contract}.${row.name}, ${name}: ${outcome}`);
              };
              // The forwarder hides the cause of a refusal, so that is read from the call which it makes.
              if (relay) check(await refusalOf(relay), causes.length > 0 ? [FAILED_CALL] : []);
              if (!relay || causes.length > 0) check(await refusalOf(call), allowed);
            }
          }
          expect(faults).to.deep.equal([]);
        });
      }
    });
  }

  describe("from an account with no ether", () => {
    async function logsOf(transaction: object) {
      const snapshot = await takeSnapshot();
      // Events carry times, which must not follow the clock here.
      await time.setNextBlockTimestamp((await time.latest()) + 1);
      const hash = await network.provider.send("eth_sendTransaction", [transaction]);
      const { logs } = await network.provider.send("eth_getTransactionReceipt", [hash]);
      await snapshot.restore();
      return logs.map(({ address, topics, data }) => ({ from: getAddress(address), topics, data }));
    }

    for (const [index, row] of TABLE.entries()) {
      const caller = row.actor ?? row.who[0];
      if (!caller || ["factory", "nameWriter", "writer"].includes(row.contract)) continue;

      it(`forwards ${row.contract}.${row.name} (row ${index}), alone and in a batch, to the same effect`, async () => {
        const cast = await loadFixture(deployCast);
        if (row.onlyWhilePaused) await cast.router.pause();
        const [direct, batched, ...forwarded] = await routesOf(cast, row, caller);
        const { address } = wallets[caller];

        expect(await ethers.provider.getBalance(address)).to.equal(0);
        const effects: unknown[] = [];
        for (const { relay } of forwarded) {
          effects.push((await logsOf(relay!)).filter((log) => log.from !== cast.forwarder.target));
        }

        await ethers.getImpersonatedSigner(address);
        await setBalance(address, WeiPerEther);
        effects.push(await logsOf(batched!.call));
        const expected = await logsOf(direct!.call);
        expect(expected).to.not.be.empty;
        expect(effects).to.deep.equal([expected, expected, expected]);
      });
    }
  });

  it("refuses every write to a burned site, even from its last holder", async () => {
    const cast = await loadFixture(deployCast);
    const burn = TABLE.find((row) => row.name === "burn")!;
    await network.provider.send("eth_sendTransaction", [(await routesOf(cast, burn, "holder"))[2]!.relay]);

    for (const row of TABLE.filter(({ contract, who }) => contract === "site" && who.length > 0)) {
      const [direct] = await routesOf(cast, row, row.who[0]!);
      expect(explain(cast.site, await refusalOf(direct!.call)), row.name).to.equal("NoSuchSite(1)");
    }
  });
});
