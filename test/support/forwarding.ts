import type { Contract, Signer } from "ethers";

const TYPES = {
  ForwardRequest: [
    { name: "from", type: "address" },
    { name: "to", type: "address" },
    { name: "value", type: "uint256" },
    { name: "gas", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint48" },
    { name: "data", type: "bytes" },
  ],
};

interface Call {
  to: string;
  data: string;
  gas?: bigint | number;
  nonce?: bigint | number;
  deadline?: number;
}

/** An ERC-2771 request, as the forwarder's `execute` takes it. `domain` overrides parts of the EIP-712 domain. */
export async function signRequest(forwarder: Contract, signer: Signer, call: Call, domain = {}) {
  const from = await signer.getAddress();
  const { to, data, gas = 5_000_000, deadline = 2 ** 40, nonce = await forwarder.nonces!(from) } = call;
  const request = { from, to, value: 0, gas, deadline, data };
  const signature = await signer.signTypedData(
    { name: "Sitemint", version: "1", chainId: 31337, verifyingContract: forwarder.target as string, ...domain },
    TYPES,
    { ...request, nonce },
  );
  return { ...request, signature };
}

/** Has the forwarder's own signer pay for a call that `signer` signs. */
export async function forward(forwarder: Contract, signer: Signer, call: Call) {
  return forwarder.execute!(await signRequest(forwarder, signer, call));
}
