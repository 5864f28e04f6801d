import { expect } from "chai";
import { BrowserProvider, toQuantity } from "ethers";
import { ethers, network } from "hardhat";
import { createWalletClient, custom } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { getStatus, mint, relay, updateSite } from "../../../../src";
import { failure } from "../../../support/failure";
import { eventually } from "../../../support/http";
import { loadSite, owner, send, stranger } from "../../../support/library";
import { walletOf } from "../../../support/wallet";

describe("a signer", () => {
  const account = privateKeyToAccount(owner.privateKey as `0x${string}`);
  const wallets: Record<string, (wallet: ReturnType<typeof walletOf>) => any> = {
    "an EIP-1193 wallet": (wallet) => wallet,
    "a viem client of a wallet": (wallet) =>
      createWalletClient({ account: account.address, transport: custom(wallet) }),
    "an ethers signer of a wallet": (wallet) => new BrowserProvider(wallet).getSigner(),
  };
  const signers = {
    ...wallets,
    "a viem account": () => account,
    "a viem client of an account": () => createWalletClient({ account, transport: custom(network.provider) }),
  };

  for (const [kind, make] of Object.entries(signers)) {
    it(`sends and signs as ${kind}`, async () => {
      const { site, chain, contract } = await loadSite();
      const signer = await make(walletOf(owner));
      await updateSite({ site, via: { mode: "send", signer }, reviewDelay: 60 });
      expect(await contract.reviewDelay()).to.equal(60);
      const { request }: any = await updateSite({ site, via: { mode: "sign", signer }, reviewDelay: 90 });
      await relay({ chain, request, via: send(stranger) });
      expect(await contract.reviewDelay()).to.equal(90);
    });
  }

  for (const [kind, make] of Object.entries(wallets)) {
    it(`leaves the fees to ${kind}, unless they are capped`, async () => {
      const { site } = await loadSite();
      const fees: unknown[] = [];
      const signer = await make(
        walletOf(
          owner,
          (method, params) => void (method === "eth_sendTransaction" && fees.push(params[0].maxFeePerGas)),
        ),
      );
      await updateSite({ site, via: { mode: "send", signer }, reviewDelay: 60 });
      await updateSite({ site, via: { mode: "send", signer, maxFeeGwei: 1 }, reviewDelay: 90 });
      expect(fees).to.deep.equal([undefined, toQuantity(1e9)]);
    });

    it(`says that the user declined as ${kind}`, async () => {
      const { site } = await loadSite();
      const declining = walletOf(owner, (method) => {
        if (/^eth_(send|sign)/.test(method)) throw { code: 4001, message: "User rejected the request." };
      });
      const signer = await make(declining);
      for (const mode of ["send", "sign"])
        await failure(updateSite({ site, via: { mode, signer }, reviewDelay: 60 }), "UserDeclined");
    });
  }

  it("is refused on another chain, and if it cannot sign or the mode is unknown", async () => {
    const { site } = await loadSite();
    const elsewhere = walletOf(owner, (method) => (method === "eth_chainId" ? "0x1" : undefined));
    await failure(updateSite({ site, via: { mode: "send", signer: elsewhere }, reviewDelay: 60 }), "WrongChain");
    await failure(
      updateSite({ site, via: { mode: "send", signer: owner.privateKey as any }, reviewDelay: 60 }),
      "InvalidSigner",
    );
    await failure(updateSite({ site, via: { mode: "sned", signer: owner } as any, reviewDelay: 60 }), "InvalidEnding");
  });

  it("follows the transaction with which a wallet speeds up its first", async () => {
    const { site } = await loadSite();
    let faster = "";
    const signer = walletOf(owner, async (method, [transaction]) => {
      if (method !== "eth_sendTransaction") return undefined;
      const { to, data } = transaction;
      faster = (await owner.connect(ethers.provider).sendTransaction({ to, data })).hash;
      return toQuantity(1n << 255n);
    });
    const result: any = await updateSite({ site, via: { mode: "send", signer }, reviewDelay: 60 });
    expect(result.transactions[0].hash).to.equal(faster);
  });

  it("is asked again while a wallet's prompt goes unanswered, but not for a write that was aborted meanwhile", async () => {
    const { site, contract } = await loadSite();
    const abort = new AbortController();
    let prompts = 0;
    const signer = walletOf(owner, (method) =>
      method === "eth_sendTransaction" && ++prompts === 1 ? new Promise(() => {}) : undefined,
    );
    const queued = { site, via: { mode: "send", signer } } as const;
    void updateSite({ ...queued, reviewDelay: 60 });
    await eventually(() => expect(prompts).to.equal(1));
    const onProgress = ({ step }) => step === "send" && abort.abort();
    const aborted = await updateSite({ ...queued, reviewDelay: 70, signal: abort.signal, onProgress }).catch(
      (error) => error,
    );
    await updateSite({ ...queued, reviewDelay: 90 });
    expect([aborted.name, prompts, await contract.reviewDelay()]).to.deep.equal(["AbortError", 2, 90n]);
  });

  it("gets from mint a site that the other functions take", async () => {
    const { site: docs, system } = await loadSite();
    const { site } = await mint({
      collection: docs.collection,
      label: "fresh",
      to: owner.address,
      via: send(system.admin),
    });
    await updateSite({ site: site!, via: send(owner), reviewDelay: 60 });
    expect(await getStatus({ site: site! })).to.include({ name: "fresh.sites.eth", reviewDelay: 60 });
  });
});
