import type { EventEmitter } from "node:events";
import { ConsoleLogger } from "hardhat/internal/hardhat-network/stack-traces/consoleLogger";
import type { HardhatRuntimeEnvironment } from "hardhat/types";

// solidity-coverage finds its probes by having the node hand over every step of the EVM, which takes seconds and
// gigabytes for one `tokenURI`. Here a probe calls the address of Hardhat's console instead, so only probes are seen.
const PLUGINS_PROBE = /abi\.encode\((0x[0-9a-f]{16}|c__[0-9a-f]{8})\); /g;
const PROBE_BYTES = 8;

// Probes also stand in pure functions, which reach the console through a cast, as Hardhat's console.sol does.
const RUNTIME = `
function _probeView(bytes8 id) view {
    assembly ("memory-safe") {
        mstore(0, id)
        pop(staticcall(gas(), ${BigInt("0x636f6e736f6c652e6c6f67")}, 0, ${PROBE_BYTES}, 0, 0))
    }
}

function _probe(bytes8 id) pure {
    function(bytes8) view asView = _probeView;
    function(bytes8) pure asPure;
    assembly ("memory-safe") { asPure := asView }
    asPure(id);
}
`;

interface Layer {
  _wrapped?: Layer;
  _node: { _vm: { evm: { events: EventEmitter } } };
}

/** An instrumented source, with probes that call the console. */
export function rewriteProbes(source: string): string {
  const rewritten = source.replace(PLUGINS_PROBE, "_probe($1); ");
  return rewritten === source ? source : rewritten + RUNTIME;
}

/** Takes the plugin's collector off the node, and shows it each probe as the step that it was looking for. */
export function collectProbes(hre: HardhatRuntimeEnvironment): void {
  let layer = hre.network.provider as unknown as Layer;
  while (layer._wrapped) layer = layer._wrapped;
  const { events } = layer._node._vm.evm;
  const collectors = events.listeners("step");
  events.removeAllListeners("step");

  const decode = ConsoleLogger.getDecodedLogs.bind(ConsoleLogger);
  ConsoleLogger.getDecodedLogs = (calls): string[] => {
    for (const call of calls.filter(({ length }) => length === PROBE_BYTES)) {
      const step = { pc: 0, opcode: { name: "PUSH1" }, stack: [call.readBigUInt64BE()] };
      for (const collect of collectors) collect(step);
    }
    return decode(calls.filter(({ length }) => length !== PROBE_BYTES));
  };
}
