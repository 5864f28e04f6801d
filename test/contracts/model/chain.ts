import { time } from "@nomicfoundation/hardhat-network-helpers";
import { type Contract, getAddress, Interface, namehash, toQuantity, ZeroAddress } from "ethers";
import { artifacts, ethers, network } from "hardhat";
import { upgradeBeacon } from "../../support/beacon";
import { deploySystem, registerName } from "../../support/fixture";
import { signRequest } from "../../support/forwarding";
import type { Event } from "./indexer";
import { observer } from "./observe";
import { plainFields } from "./plain";
import { type Call, MAX_SITES, ownNameOf, type State } from "./state";
import type { Cast, Step } from "./steps";

const GAS = 8_000_000;

/** The deployed system, with a way to take a step on it and to read it. */
export async function setUpChain() {
  const system = await deploySystem();
  const { router, siteLogic, mirrors, forwarder, publicResolver, nameWriter, admin, accounts } = system;
  const signers = [admin, ...accounts.slice(0, 5)];
  const nameOwner = accounts[9]!;
  const tokenIds = Array.from({ length: MAX_SITES }, (_, i) => i + 1);
  const deploy = async (name: string, ...args: unknown[]) => (await ethers.deployContract(name, args)).target as string;

  const cast: Cast = {
    accounts: signers.map(({ address }) => address),
    siteAddresses: await Promise.all(tokenIds.map((id) => system.factory.siteAddress!(router, id))),
    logics: [siteLogic.target as string, await deploy("Site", forwarder, nameWriter)],
    renderers: [system.renderer.target as string, await deploy("SiteRenderer", system.ens, ZeroAddress)],
    publicResolver: publicResolver.target as string,
  };
  const records = publicResolver.connect(nameOwner) as Contract;
  for (const id of tokenIds) {
    await records["setAddr(bytes32,address)"]!(await registerName(system, `own${id}`, nameOwner), nameOwner);
  }

  const interfaces = { router: router.interface, site: siteLogic.interface, mirrors: mirrors.interface };
  const fragments = [router, siteLogic, mirrors, forwarder, system.beacon].flatMap((c) => c.interface.fragments);
  const anyContract = new Interface(
    [...fragments, ...(await artifacts.readArtifact("NameWriter")).abi].filter(({ type }) =>
      ["error", "event"].includes(type),
    ),
  );
  const emitters = [router.target, mirrors.target, system.beacon.target, ...cast.siteAddresses];

  function encode({ target, name, args }: Call) {
    const overloads = interfaces[target].fragments.filter((fragment: any) => fragment.name === name);
    return interfaces[target].encodeFunctionData(
      overloads.find(({ inputs }) => inputs.length === args.length) as any,
      args,
    );
  }

  async function write({ sender, calls, batched, forwarded }: Extract<Step, { kind: "write" }>) {
    const { target, tokenId } = calls[0]!;
    const to = { router: router.target, mirrors: mirrors.target, site: cast.siteAddresses[tokenId - 1] }[
      target
    ] as string;
    const data = batched ? router.interface.encodeFunctionData("multicall", [calls.map(encode)]) : encode(calls[0]!);
    let transaction = { from: sender, to, data };
    if (forwarded) {
      const request = await signRequest(forwarder, signers[cast.accounts.indexOf(sender)]!, { to, data });
      const relayed = forwarder.interface.encodeFunctionData("execute", [request]);
      transaction = { from: accounts[8]!.address, to: forwarder.target as string, data: relayed };
    }
    await network.provider.send("eth_sendTransaction", [{ ...transaction, gas: toQuantity(GAS) }]);
  }

  /** Resolves to the name of the error that refused the step, if one did. */
  async function take(step: Step, state: State, now: number): Promise<string | undefined> {
    await time.setNextBlockTimestamp(now);
    try {
      if (step.kind === "write") await write(step);
      if (step.kind === "wait") await time.increaseTo(step.until);
      if (step.kind === "upgrade") await upgradeBeacon(system, step.logic);
      if (step.kind === "grant") {
        const writer = await nameWriter.writerAddress!(router, step.tokenId, state.sites[step.tokenId - 1]!.epoch);
        await records.setAuthorisation!(namehash(ownNameOf(step.tokenId)), writer, step.granted);
      }
      return undefined;
    } catch (error: any) {
      const refusal = step.kind === "write" && typeof error.data === "string" && anyContract.parseError(error.data);
      if (!refusal) throw error;
      return refusal.name;
    }
  }

  async function eventsSince(block: number): Promise<Event[]> {
    const logs = await network.provider.send("eth_getLogs", [{ fromBlock: toQuantity(block), address: emitters }]);
    const events: Event[] = [];
    const times = new Map<string, number>();
    for (const log of logs) {
      if (!times.has(log.blockNumber)) {
        const { timestamp } = await network.provider.send("eth_getBlockByNumber", [log.blockNumber, false]);
        times.set(log.blockNumber, Number(timestamp));
      }
      const { name, args, fragment } = anyContract.parseLog(log)!;
      const tokenId = cast.siteAddresses.indexOf(getAddress(log.address)) + 1;
      events.push({ name, args: plainFields(args, fragment.inputs), tokenId, time: times.get(log.blockNumber)! });
    }
    return events;
  }

  const observe = observer(system, (await ethers.deployContract("BatchReader")) as Contract, cast);
  return { cast, interfaces, nameOwner: nameOwner.address, take, eventsSince, observe };
}
