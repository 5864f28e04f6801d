// Serves a chain with the Amsterdam fork's prices on a free loopback port, prints its URL, and ends with its input.
// Hardhat is used as a library, because its command fetches news and sends telemetry.
import { createHardhatRuntimeEnvironment } from "hardhat/hre";

const node = { type: "edr-simulated", hardfork: "amsterdam", blockGasLimit: 200_000_000, transactionGasCap: false };
const hre = await createHardhatRuntimeEnvironment({ networks: { node: { ...node, loggingEnabled: false } } });
const server = await hre.network.createServer("node", "127.0.0.1", 0);
const { port } = await server.listen();
console.log(`http://127.0.0.1:${port}`);
process.stdin.on("end", () => process.exit()).resume();
